/* The "trace" workload: a recorded log, issued again and scored against its own times. */
#ifndef PF_WORKLOAD_REPLAY_REPLAY_H
#define PF_WORKLOAD_REPLAY_REPLAY_H

#include "workload/workload.h"

/* For each row of the workload's trace. */
const pf_simulated_row *pf_replay_times(const pf_workload *workload);

/* The storage that each endpoint of the trace stands for, by its id; missing ones are added.
 * Those without a model get `predictor`, which may be NULL. NULL on failure, as when a row has no
 * route. The caller frees the array. */
pf_storage **pf_replay_endpoints(const pf_grid *grid, const pf_trace *trace,
                                 pf_predictor *predictor, const pf_learned_config *config,
                                 pf_error *err);

/* By the id of each of the trace's labels: the time from the issue of that dataset's first row to
 * the end of its last, or NAN. With a NULL `simulated`, as recorded. The caller frees the array. */
double *pf_replay_dataset_times(const pf_trace *trace, const pf_simulated_row *simulated);

/* Sets the metrics, and records a sample of the durations. */
void pf_replay_score(const pf_trace *trace, const pf_simulated_row *simulated, pf_metrics *metrics,
                     pf_recorder *recorder);

#endif
