#include "results/schema.h"

/* The column's name and type follow from the record's field. */
#define TYPE_OF(field)                                                                             \
    _Generic((field), int64_t : PF_COLUMN_INTEGER, double : PF_COLUMN_REAL, const char * : PF_COLUMN_TEXT)
#define COLUMN(record, field, text)                                                                \
    {                                                                                              \
#field, TYPE_OF(((record *)0)->field), offsetof(record, field), (text)                     \
    }

const pf_column pf_run_columns[] = {
    {"id", PF_COLUMN_INTEGER, 0, "From 1."},
    {"name", PF_COLUMN_TEXT, 0, "The scenario's."},
    {"status", PF_COLUMN_TEXT, 0, "running, done, failed or interrupted."},
    {"seed", PF_COLUMN_INTEGER, 0, "The one used."},
    {"scenario", PF_COLUMN_TEXT, 0,
     "As JSON, with every --set and default filled in, and absolute paths."},
    {"petaflow_version", PF_COLUMN_TEXT, 0, "Of the program that ran it."},
    {"simgrid_version", PF_COLUMN_TEXT, 0, "Likewise."},
    {"started_at", PF_COLUMN_TEXT, 0, "The wall-clock time, in UTC."},
    {"message", PF_COLUMN_TEXT, 0, "Why it failed."},
    {0}};

static const pf_column metric_columns[] = {
    COLUMN(pf_metric_record, name, "The metric, with any element in brackets."),
    COLUMN(pf_metric_record, value, "In the unit that ends its name."),
    {0}};

const pf_record_type pf_metric_records = {.name = "metrics",
                                          .help = "The run's summary.",
                                          .columns = metric_columns,
                                          .size = sizeof(pf_metric_record),
                                          .key_columns = 1};

static const pf_column transfer_columns[] = {
    COLUMN(pf_transfer_record, id, "From 1, in order of submission."),
    COLUMN(pf_transfer_record, source, "The storage element read."),
    COLUMN(pf_transfer_record, destination, "The storage element written."),
    COLUMN(pf_transfer_record, file, "The file's name, if it has one."),
    COLUMN(pf_transfer_record, bytes, "The file's size."),
    COLUMN(pf_transfer_record, submitted_s, "When it joined the queue."),
    COLUMN(pf_transfer_record, started_s, "When it got a slot."),
    COLUMN(pf_transfer_record, ended_s, "When its last byte arrived, or it failed."),
    COLUMN(pf_transfer_record, state, "done or failed; queued or active if the run ended first."),
    COLUMN(pf_transfer_record, reason, "Why it failed."),
    {0}};

const pf_record_type pf_transfer_records = {.name = "transfers",
                                            .help = "One row a transfer.",
                                            .columns = transfer_columns,
                                            .size = sizeof(pf_transfer_record),
                                            .key_columns = 1,
                                            .is_detail = true};

static const pf_column link_columns[] = {
    COLUMN(pf_link_sample, link, "Its id; NAME_UP and NAME_DOWN if it is split-duplex."),
    COLUMN(pf_link_sample, start_s, "The start of the interval."),
    COLUMN(pf_link_sample, end_s, "Its end."),
    COLUMN(pf_link_sample, bytes, "Carried during the interval."),
    COLUMN(pf_link_sample, bandwidth, "Bytes a second at its end; 0 while the link is down."),
    COLUMN(pf_link_sample, flows, "Transfers on the link at its end."),
    {0}};

const pf_record_type pf_link_samples = {
    .name = "link_series",
    .help = "Each link over time. An interval in which a link is idle has no row.",
    .columns = link_columns,
    .size = sizeof(pf_link_sample),
    .key_columns = 2};

static const pf_column storage_columns[] = {
    COLUMN(pf_storage_sample, rse, "The storage element."),
    COLUMN(pf_storage_sample, start_s, "The start of the interval."),
    COLUMN(pf_storage_sample, end_s, "Its end."),
    COLUMN(pf_storage_sample, used_bytes, "Space taken at its end, files being written included."),
    COLUMN(pf_storage_sample, read_bytes, "Read during the interval."),
    COLUMN(pf_storage_sample, written_bytes, "Written during the interval."),
    COLUMN(pf_storage_sample, reading, "Transfers from it at the end."),
    COLUMN(pf_storage_sample, writing, "Transfers to it at the end."),
    COLUMN(pf_storage_sample, queued, "Transfers to it that wait for a slot at the end."),
    {0}};

const pf_record_type pf_storage_samples = {
    .name = "storage_series",
    .help = "Each storage element over time. After the first, an idle interval has no row.",
    .columns = storage_columns,
    .size = sizeof(pf_storage_sample),
    .key_columns = 2};

const pf_record_type *const pf_record_types[] = {&pf_metric_records, &pf_transfer_records,
                                                 &pf_link_samples, &pf_storage_samples, NULL};
