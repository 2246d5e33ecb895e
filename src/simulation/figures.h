/* The metrics and tables of the run as a whole. */
#ifndef PF_SIMULATION_FIGURES_H
#define PF_SIMULATION_FIGURES_H

#include "results/schema.h"

extern const struct pf_download_metrics {
    pf_metric_group group;
    pf_metric hit_rate, unserved;
} pf_download_metrics;

extern const struct pf_series_metrics {
    pf_metric_group group;
    pf_metric links_bytes, storage_used_bytes;
} pf_series_metrics;

extern const struct pf_run_metrics {
    pf_metric_group group;
    pf_metric simulated_s, cpu_s, peak_bytes;
} pf_run_metrics;

typedef struct pf_link_sample {
    const char *link;
    double start_s;
    double end_s;
    double bytes;
    double bandwidth;
    int64_t flows;
} pf_link_sample;

typedef struct pf_storage_sample {
    const char *rse;
    double start_s;
    double end_s;
    int64_t used_bytes;
    double read_bytes;
    double written_bytes;
    int64_t reading;
    int64_t writing;
    int64_t queued;
    int64_t backlog;
    double deleted_bytes;
    int64_t hits;
    int64_t misses;
} pf_storage_sample;

extern const pf_record_type pf_link_samples, pf_storage_samples;

#endif
