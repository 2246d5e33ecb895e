/* The metrics and tables of workloads. */
#ifndef PF_WORKLOAD_FIGURES_H
#define PF_WORKLOAD_FIGURES_H

#include "results/schema.h"

extern const struct pf_blocks_metrics {
    pf_metric_group group;
    pf_metric reads, mean_read_s, read_rate, mean_create_s, mean_overwrite_s, failed,
        obsolete_replicas, redistributions;
} pf_blocks_metrics;

extern const struct pf_workflow_metrics {
    pf_metric_group group;
    pf_metric makespan_s, critical_path_s, tasks, files, bytes, node_hours, cost_usd;
} pf_workflow_metrics;

extern const struct pf_workload_metrics {
    pf_metric_group group;
    pf_metric mean_duration_s, last_end_s;
} pf_workload_metrics;

extern const struct pf_replay_metrics {
    pf_metric_group group;
    pf_metric scored, durations[3], responses[3], by_size[6], dataset_s, recorded_dataset_s;
} pf_replay_metrics;

typedef struct pf_duration_record {
    int64_t line;
    int64_t bytes;
    double recorded_s;
    double simulated_s;
} pf_duration_record;

extern const pf_record_type pf_duration_records;

#endif
