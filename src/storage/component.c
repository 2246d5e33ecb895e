#include "engine/component.h"
#include "catalog/rse.h"
#include "storage/storages.h"
#include "storage/tape/figures.h"

extern const pf_subsystem pf_catalog_component, pf_network_component, pf_cloud_component;

static const pf_option keys[] = {
    {.key = "rses", .type = PF_OPT_LIST, .table = &pf_rse_table, .help = "The storage elements."},
    {0}};

static void *open_storages(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_sections *rses = config;
    const pf_storage_context context = {
        assembly->engine,     pf_opened(assembly, &pf_catalog_component),
        assembly->recorder,   pf_opened(assembly, &pf_cloud_component),
        assembly->predictors, assembly->seed};
    pf_storages *storages = pf_storages_new(assembly->platform, &context);
    for (size_t i = 0; i < rses->count; i++)
        pf_storages_add(storages, &rses->items[i], err);
    pf_catalog_list_rses(context.catalog);
    return storages;
}

static void report(void *storages, pf_ending *ending, pf_error *err)
{
    pf_storages_report(storages, ending->ran_dry, ending->metrics, err);
}

const pf_subsystem pf_storage_component = {
    PF_KEYS(pf_sections, keys),
    PF_METRICS(&pf_tape_metrics.group),
    PF_TABLES(&pf_mount_records, &pf_stage_records, &pf_tape_samples),
    .outlives = &pf_network_component,
    .open = open_storages,
    .report = report,
    .close = (GDestroyNotify)pf_storages_free};
