#include "storage/cloud/billing.h"
#include "storage/cloud/figures.h"
#include "storage/cloud/prices.h"

static const pf_option keys[] = {{.key = "cloud",
                                  .type = PF_OPT_SECTION,
                                  .table = &pf_cloud_table,
                                  .fallback = "{}",
                                  .occasion = PF_ON_BILLS,
                                  .help = "Prices, for what is in a cloud region."},
                                 {0}};

const pf_component pf_cloud_component = {
    PF_KEYS(pf_section, keys),   PF_METRICS(&pf_cloud_metrics.group),
    PF_TABLES(&pf_bill_records), .open = pf_billing_open,
    .report = pf_billing_report, .close = (GDestroyNotify)pf_billing_free};
