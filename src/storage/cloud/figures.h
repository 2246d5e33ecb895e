/* The metrics and tables of cloud bills. */
#ifndef PF_STORAGE_CLOUD_FIGURES_H
#define PF_STORAGE_CLOUD_FIGURES_H

#include "results/schema.h"

extern const struct pf_cloud_metrics {
    pf_metric_group group;
    pf_metric total_usd, storage_usd, egress_usd, operations_usd, retrieval_usd, early_deletion_usd,
        compute_usd, egress_bytes;
} pf_cloud_metrics;

typedef struct pf_bill_record {
    int64_t month;
    const char *charge;
    const char *payer;
    const char *price;
    double quantity;
    const char *unit;
    double usd;
} pf_bill_record;

extern const pf_record_type pf_bill_records;

#endif
