#include "results/tables/columns.h"

static const pf_column bill_columns[] = {
    COLUMN(pf_bill_record, month, "From 1. Each has 30 days; the last may be cut short."),
    COLUMN(pf_bill_record, charge,
           "storage, egress, operations, retrieval, early_deletion or compute."),
    COLUMN(pf_bill_record, payer, "The storage element or the site."),
    COLUMN(pf_bill_record, price, "The name of the price."),
    COLUMN(pf_bill_record, quantity, "How much."),
    COLUMN(pf_bill_record, unit, "GiB-month, GiB, operation or slot-hour."),
    COLUMN(pf_bill_record, usd, "Tiers count over all payers of a price, who share its mean rate."),
    {0}};

const pf_record_type pf_bill_records = {.name = "bills",
                                        .help = "The lines of each month's cloud bill.",
                                        .columns = bill_columns,
                                        .size = sizeof(pf_bill_record),
                                        .key_columns = 4,
                                        .added_in = 2};

static const pf_column job_columns[] = {
    COLUMN(pf_job_record, id, "From 1, in order of submission."),
    COLUMN(pf_job_record, workload, "Its workload's name, if that has one."),
    COLUMN(pf_job_record, name, "Of the task, in a workflow."),
    COLUMN(pf_job_record, site, "Where it was sent."),
    COLUMN(pf_job_record, inputs, "The reads that it makes."),
    COLUMN(pf_job_record, read_bytes, "The size of those that it has made."),
    COLUMN(pf_job_record, remote_reads, "Those from another element than its site's."),
    COLUMN(pf_job_record, submitted_s, "When it came to the site."),
    COLUMN(pf_job_record, queued_s, "When it lacked nothing but a slot."),
    COLUMN(pf_job_record, started_s, "When it got one."),
    COLUMN(pf_job_record, ended_s, "When its outputs were written, or it failed."),
    COLUMN(pf_job_record, state,
           "done or failed; waiting, queued or running if the run ended first."),
    COLUMN(pf_job_record, reason, "Why it failed."),
    {0}};

const pf_record_type pf_job_records = {.name = "jobs",
                                       .help = "One row a job.",
                                       .columns = job_columns,
                                       .size = sizeof(pf_job_record),
                                       .key_columns = 1,
                                       .is_detail = true,
                                       .added_in = 2};

static const pf_column site_columns[] = {
    COLUMN(pf_site_sample, site, "The compute site."),
    COLUMN(pf_site_sample, start_s, "The start of the interval."),
    COLUMN(pf_site_sample, end_s, "Its end."),
    COLUMN(pf_site_sample, done, "Jobs that finished during it."),
    COLUMN(pf_site_sample, waiting, "Jobs that wait for their inputs at the end."),
    COLUMN(pf_site_sample, queued, "Those that wait for a slot."),
    COLUMN(pf_site_sample, running, "Those that have one."),
    {0}};

const pf_record_type pf_site_samples = {
    .name = "site_series",
    .help = "Each compute site over time. An idle interval has no row.",
    .columns = site_columns,
    .size = sizeof(pf_site_sample),
    .key_columns = 2,
    .added_in = 2};
