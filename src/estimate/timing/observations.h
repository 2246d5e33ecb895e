/* What logs show of one component. Private to timing/. */
#ifndef PF_ESTIMATE_TIMING_OBSERVATIONS_H
#define PF_ESTIMATE_TIMING_OBSERVATIONS_H

#include "estimate/timing/training.h"

typedef struct pf_observation {
    pf_subject subject;
    pf_load load;
    double start_s; /* Unix time */
    double duration_s;
} pf_observation;

/* The usable ones, in order of start. `types` gets a bit for each type of operation that has the
 * component. For storage, the rest are counted in `left_out`. The caller frees the array. */
GArray *pf_observe(const GPtrArray *traces, const pf_model *model, pf_component component,
                   unsigned *types, pf_left_out *left_out);

typedef double pf_duration_source(void *context, uint32_t row, const pf_load *load);

/* Shows each row the load that it meets, given the durations that were returned before. */
void pf_observations_play(const GArray *observations, pf_component component,
                          pf_duration_source *duration_of, void *context);

#endif
