#include "storage/cloud/figures.h"

#define PAYERS "[RSE], [SITE] and [month_N]"

const struct pf_cloud_metrics pf_cloud_metrics = {
    PF_METRIC_GROUP(pf_cloud_metrics, 90),
    .total_usd = {"cloud.total_usd", "The whole bill.", PAYERS},
    .storage_usd = {"cloud.storage_usd", "For keeping data in buckets.", PAYERS},
    .egress_usd = {"cloud.egress_usd", "For data that left its region.", PAYERS},
    .operations_usd = {"cloud.operations_usd", "For writes (class A) and reads (class B).", PAYERS},
    .retrieval_usd = {"cloud.retrieval_usd", "For reading the colder classes.", PAYERS},
    .early_deletion_usd = {"cloud.early_deletion_usd",
                           "For the rest of the minimum time of deleted files.", PAYERS},
    .compute_usd = {"cloud.compute_usd", "For the slots that jobs held.", PAYERS},
    .egress_bytes = {"cloud.egress_bytes", "Data that left its region.", PAYERS}};

static const pf_column bill_columns[] = {
    PF_COLUMN(pf_bill_record, month, "From 1. Each has 30 days; the last may be cut short."),
    PF_COLUMN(pf_bill_record, charge,
              "storage, egress, operations, retrieval, early_deletion or compute."),
    PF_COLUMN(pf_bill_record, payer, "The storage element or the site."),
    PF_COLUMN(pf_bill_record, price, "The name of the price."),
    PF_COLUMN(pf_bill_record, quantity, "How much."),
    PF_COLUMN(pf_bill_record, unit, "GiB-month, GiB, operation or slot-hour."),
    PF_COLUMN(pf_bill_record, usd,
              "Tiers count over all payers of a price, who share its mean rate."),
    {0}};

const pf_record_type pf_bill_records = {.name = "bills",
                                        .help = "The lines of each month's cloud bill.",
                                        .columns = bill_columns,
                                        .size = sizeof(pf_bill_record),
                                        .key_columns = 4,
                                        .added_in = 2};
