#include "engine/component.h"
#include "catalog/catalog.h"

static void *open_catalog(const pf_assembly *assembly, const void *config, pf_error *err)
{
    (void)config, (void)err;
    return pf_catalog_new(pf_engine_clock(assembly->engine), assembly->seed);
}

static void audit(void *state, pf_ending *ending, pf_error *err)
{
    const pf_catalog *catalog = state;
    pf_catalog_audit(catalog, err);
    ending->misses.has_come[PF_ON_FILES] = catalog->files_created > 0;
    ending->misses.has_come[PF_ON_REQUESTS] = catalog->request_counts.created > 0;
    ending->misses.has_come[PF_ON_FAILED_REQUESTS] = catalog->request_counts.failed > 0;
}

const pf_component pf_catalog_component = {
    .open = open_catalog, .audit = audit, .close = (GDestroyNotify)pf_catalog_free};
