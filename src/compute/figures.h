/* The metrics and tables of jobs and their sites. */
#ifndef PF_COMPUTE_FIGURES_H
#define PF_COMPUTE_FIGURES_H

#include "results/schema.h"

extern const struct pf_energy_metrics {
    pf_metric_group group;
    pf_metric total_j, idle_j, compute_j, storage_j, network_j;
} pf_energy_metrics;

extern const struct pf_job_metrics {
    pf_metric_group group;
    pf_metric done, done_share, served, failed, unfinished, read_bytes, mean_time_s, mean_wait_s,
        effective_network_usage, slot_use;
} pf_job_metrics;

typedef struct pf_job_record {
    int64_t id;
    const char *workload;
    const char *name;
    const char *site;
    int64_t inputs;
    int64_t read_bytes;
    int64_t remote_reads;
    double submitted_s;
    double queued_s;
    double started_s;
    double ended_s;
    const char *state;
    const char *reason;
} pf_job_record;

typedef struct pf_site_sample {
    const char *site;
    double start_s;
    double end_s;
    int64_t done;
    int64_t waiting;
    int64_t queued;
    int64_t running;
} pf_site_sample;

extern const pf_record_type pf_job_records, pf_site_samples;

#endif
