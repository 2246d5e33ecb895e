#include "compute/figures.h"

const struct pf_energy_metrics pf_energy_metrics = {
    PF_METRIC_GROUP(pf_energy_metrics, 70),
    .total_j =
        {"energy.total_j",
         "That workflows' nodes used: the sum of the next four. The totals include the manager.",
         "[NODE]"},
    .idle_j = {"energy.idle_j", "For being on.", "[NODE]"},
    .compute_j = {"energy.compute_j", "For computing.", "[NODE]"},
    .storage_j = {"energy.storage_j", "For serving files.", "[NODE]"},
    .network_j = {"energy.network_j", "For sending and receiving.", "[NODE]"}};

const struct pf_job_metrics pf_job_metrics = {
    PF_METRIC_GROUP(pf_job_metrics, 80),
    .done = {"jobs.done", "Jobs that finished.", "[SITE]"},
    .done_share = {"jobs.done_share", "Those, as a share of all that were submitted.", "[SITE]"},
    .served = {"jobs.served", "Jobs that had read all their inputs, finished or not.", "[SITE]"},
    .failed = {"jobs.failed", "Jobs that could not get an input, or write an output.", "[SITE]"},
    .unfinished = {"jobs.unfinished", "Jobs that were waiting or running when the run ended.",
                   "[SITE]"},
    .read_bytes = {"jobs.read_bytes", "The inputs that jobs read.", "[SITE]"},
    .mean_time_s = {"jobs.mean_time_s", "From submission to the end, over jobs.done.", "[SITE]"},
    .mean_wait_s = {"jobs.mean_wait_s", "From submission to a slot, likewise.", "[SITE]"},
    .effective_network_usage = {"jobs.effective_network_usage",
                                "Remote reads and copies made for jobs, over all reads.", "[SITE]"},
    .slot_use = {"jobs.slot_use", "The share of the slots' time in which they held a job.",
                 "[SITE]"}};

static const pf_column job_columns[] = {
    PF_COLUMN(pf_job_record, id, "From 1, in order of submission."),
    PF_COLUMN(pf_job_record, workload, "Its workload's name, if that has one."),
    PF_COLUMN(pf_job_record, name, "Of the task, in a workflow."),
    PF_COLUMN(pf_job_record, site, "Where it was sent."),
    PF_COLUMN(pf_job_record, inputs, "The reads that it makes."),
    PF_COLUMN(pf_job_record, read_bytes, "The size of those that it has made."),
    PF_COLUMN(pf_job_record, remote_reads, "Those from another element than its site's."),
    PF_COLUMN(pf_job_record, submitted_s, "When it came to the site."),
    PF_COLUMN(pf_job_record, queued_s, "When it lacked nothing but a slot."),
    PF_COLUMN(pf_job_record, started_s, "When it got one."),
    PF_COLUMN(pf_job_record, ended_s, "When its outputs were written, or it failed."),
    PF_COLUMN(pf_job_record, state,
              "done or failed; waiting, queued or running if the run ended first."),
    PF_COLUMN(pf_job_record, reason, "Why it failed."),
    {0}};

const pf_record_type pf_job_records = {.name = "jobs",
                                       .help = "One row a job.",
                                       .columns = job_columns,
                                       .size = sizeof(pf_job_record),
                                       .key_columns = 1,
                                       .is_detail = true,
                                       .added_in = 2};

static const pf_column site_columns[] = {
    PF_COLUMN(pf_site_sample, site, "The compute site."),
    PF_COLUMN(pf_site_sample, start_s, "The start of the interval."),
    PF_COLUMN(pf_site_sample, end_s, "Its end."),
    PF_COLUMN(pf_site_sample, done, "Jobs that finished during it."),
    PF_COLUMN(pf_site_sample, waiting, "Jobs that wait for their inputs at the end."),
    PF_COLUMN(pf_site_sample, queued, "Those that wait for a slot."),
    PF_COLUMN(pf_site_sample, running, "Those that have one."),
    {0}};

const pf_record_type pf_site_samples = {
    .name = "site_series",
    .help = "Each compute site over time. An idle interval has no row.",
    .columns = site_columns,
    .size = sizeof(pf_site_sample),
    .key_columns = 2,
    .added_in = 2};
