#include "engine/component.h"
#include "storage/cloud/billing.h"
#include "storage/cloud/figures.h"
#include "storage/cloud/prices.h"

#include <math.h>

extern const pf_subsystem pf_catalog_component, pf_storage_component;

static const pf_option keys[] = {{.key = "cloud",
                                  .type = PF_OPT_SECTION,
                                  .table = &pf_cloud_table,
                                  .fallback = "{}",
                                  .occasion = PF_ON_BILLS,
                                  .help = "Prices, for what is in a cloud region."},
                                 {0}};

static void *open_billing(const pf_assembly *assembly, const void *config, pf_error *err)
{
    pf_billing *billing = NULL;
    pf_billing_open(&billing, config, assembly->engine, pf_opened(assembly, &pf_catalog_component),
                    assembly->recorder, err);
    return billing;
}

static void report(void *billing, pf_ending *ending, pf_error *err)
{
    pf_billing_report(billing, ending->metrics);
    pf_billing_note_doubts(billing, pf_opened(ending->assembly, &pf_storage_component), err);
    ending->misses.has_come[PF_ON_BILLS] =
        !isnan(pf_metrics_get(ending->metrics, pf_cloud_metrics.total_usd.name));
}

const pf_subsystem pf_cloud_component = {PF_KEYS(pf_section, keys),
                                         PF_METRICS(&pf_cloud_metrics.group),
                                         PF_TABLES(&pf_bill_records),
                                         .open = open_billing,
                                         .report = report,
                                         .close = (GDestroyNotify)pf_billing_free};
