#include "simulation/figures.h"

const struct pf_download_metrics pf_download_metrics = {
    PF_METRIC_GROUP(pf_download_metrics, 100),
    .hit_rate = {"downloads.hit_rate", "The share of users' reads that their own element served.",
                 NULL},
    .unserved = {"downloads.unserved", "Reads of a file that had no reachable copy.", NULL}};

const struct pf_series_metrics pf_series_metrics = {
    PF_METRIC_GROUP(pf_series_metrics, 140),
    .links_bytes = {"links.bytes[LINK]", "Carried by a link that was used.", NULL},
    .storage_used_bytes = {"storage.used_bytes[RSE]", "Space taken at the end.", NULL}};

const struct pf_run_metrics pf_run_metrics = {
    PF_METRIC_GROUP(pf_run_metrics, 150),
    .simulated_s = {"run.simulated_s",
                    "The scenario's duration or, without one, the time until no work was left.",
                    NULL},
    .cpu_s = {"run.cpu_s", "Processor time of the process. It differs from run to run.", NULL},
    .peak_bytes = {"run.peak_bytes",
                   "Peak resident memory of the process. It differs from run to run.", NULL}};

static const pf_column link_columns[] = {
    PF_COLUMN(pf_link_sample, link, "Its id; NAME_UP and NAME_DOWN if it is split-duplex."),
    PF_COLUMN(pf_link_sample, start_s, "The start of the interval."),
    PF_COLUMN(pf_link_sample, end_s, "Its end."),
    PF_COLUMN(pf_link_sample, bytes, "Carried during the interval."),
    PF_COLUMN(pf_link_sample, bandwidth, "Bytes a second at its end; 0 while the link is down."),
    PF_COLUMN(pf_link_sample, flows, "Transfers on the link at its end."),
    {0}};

const pf_record_type pf_link_samples = {
    .name = "link_series",
    .help = "Each link over time. An interval in which a link is idle has no row.",
    .columns = link_columns,
    .size = sizeof(pf_link_sample),
    .key_columns = 2};

static const pf_column storage_columns[] = {
    PF_COLUMN(pf_storage_sample, rse, "The storage element."),
    PF_COLUMN(pf_storage_sample, start_s, "The start of the interval."),
    PF_COLUMN(pf_storage_sample, end_s, "Its end."),
    PF_COLUMN(pf_storage_sample, used_bytes,
              "Space taken at its end, files being written included."),
    PF_COLUMN(pf_storage_sample, read_bytes, "Read during the interval."),
    PF_COLUMN(pf_storage_sample, written_bytes, "Written during the interval."),
    PF_COLUMN(pf_storage_sample, reading, "Transfers from it at the end."),
    PF_COLUMN(pf_storage_sample, writing, "Transfers to it at the end."),
    PF_COLUMN(pf_storage_sample, queued, "Transfers to it that wait for a slot at the end."),
    PF_COLUMN(pf_storage_sample, backlog,
              "Replicas that the catalogue is still waiting for at the end."),
    PF_COLUMN(pf_storage_sample, deleted_bytes, "Reaped during the interval."),
    PF_COLUMN(pf_storage_sample, hits,
              "Downloads by its users that it served during the interval."),
    PF_COLUMN(pf_storage_sample, misses, "Those that it could not serve."),
    {0}};

const pf_record_type pf_storage_samples = {
    .name = "storage_series",
    .help = "Each storage element over time. After the first, an idle interval has no row.",
    .columns = storage_columns,
    .size = sizeof(pf_storage_sample),
    .key_columns = 2};
