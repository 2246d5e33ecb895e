/* The metrics and tables of transfers. */
#ifndef PF_TRANSFER_FIGURES_H
#define PF_TRANSFER_FIGURES_H

#include "results/schema.h"

extern const struct pf_transfer_metrics {
    pf_metric_group group;
    pf_metric done, failed, retried, cancelled, unfinished, bytes, mean_duration_s, mean_wait_s,
        last_end_s;
} pf_transfer_metrics;

extern const struct pf_model_metrics {
    pf_metric_group group;
    pf_metric predictions, outside_training;
} pf_model_metrics;

typedef struct pf_transfer_record {
    int64_t id;
    const char *source;
    const char *destination;
    const char *file;
    int64_t bytes;
    double submitted_s;
    double started_s;
    double ended_s;
    const char *state;
    const char *reason;
    const char *activity;
    int64_t attempt;
} pf_transfer_record;

typedef struct pf_decision_record {
    const char *source;
    const char *destination;
    double time_s;
    int64_t slots;
    int64_t streams;
    double throughput;
    double success;
    int64_t queued;
    const char *reason;
} pf_decision_record;

typedef struct pf_traffic_record {
    const char *source;
    const char *destination;
    const char *source_host;
    const char *destination_host;
    double bytes;
} pf_traffic_record;

extern const pf_record_type pf_transfer_records, pf_decision_records, pf_traffic_records;

#endif
