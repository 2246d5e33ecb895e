/* The metrics and tables of the broker. */
#ifndef PF_BROKER_FIGURES_H
#define PF_BROKER_FIGURES_H

#include "results/schema.h"

extern const struct pf_broker_metrics {
    pf_metric_group group;
    pf_metric decisions, forecast_error, drastic_changes;
} pf_broker_metrics;

typedef struct pf_forecast_record {
    const char *rse;
    const char *parameter;
    double start_s, end_s, predicted, observed;
    int64_t samples, states, drastic;
} pf_forecast_record;

typedef struct pf_placement_record {
    int64_t id;
    const char *rse;
    double time_s;
    const char *purpose;
    double bytes, goodness;
    double read_score, write_score, capacity_score, load_score, requests_score, latency_score;
} pf_placement_record;

extern const pf_record_type pf_forecast_records, pf_placement_records;

#endif
