/* How many files and bytes a log had lately asked for at a row's ends and on its link.
 *
 * It follows from the times at which the log's rows are issued, and so nothing in a run can change
 * it. Other workloads have none: their clients may wait for one file before they ask for the next,
 * and a model that had learned "idle is slow" would then feed on itself. */
#ifndef PF_ESTIMATE_TIMING_DEMAND_H
#define PF_ESTIMATE_TIMING_DEMAND_H

#include "estimate/timing/features.h"

struct pf_demand {
    float features[PF_LABEL_FEATURES - PF_ARRIVAL_FEATURES];
    bool is_submitted; /* the row has a t_submit; starts alone mean something else */
};

/* For each row of each trace in turn. The caller frees them. */
pf_demand *pf_demand_of(const pf_trace *const *traces, size_t count);

#endif
