/* What a workflow runs with, once its keys, its calibration and the assumptions are put together.
 */
#ifndef PF_COMPUTE_WORKFLOW_SETUP_H
#define PF_COMPUTE_WORKFLOW_SETUP_H

#include "compute/workflow/options.h"

typedef struct pf_workflow_setup {
    pf_graph *graph;
    GArray *cores; /* uint32_t for each node; those that only store come last, with 0 */
    pf_hardware hardware;
    pf_delays delays;
    pf_seeding seeding;
    bool has_storage;
    pf_cluster_storage storage;
} pf_workflow_setup;

/* The caller clears *out, after a failure too. */
int pf_workflow_setup_make(pf_workflow_setup *out, const pf_workflow_config *given,
                           const char *where, pf_error *err);
void pf_workflow_setup_clear(pf_workflow_setup *setup);
/* The nodes that compute. `nodes` and `cores` are 0 to follow the graph. NULL, with the task
 * named, if one is wider than any node. */
GArray *pf_workflow_cores(const pf_graph *graph, int64_t nodes, int64_t cores, pf_error *err);

#endif
