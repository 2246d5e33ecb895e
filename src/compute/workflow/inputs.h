/* Fetches a workflow's inputs from the grid, and releases each task when its own have come. */
#ifndef PF_COMPUTE_WORKFLOW_INPUTS_H
#define PF_COMPUTE_WORKFLOW_INPUTS_H

#include "compute/workflow/cluster.h"

typedef struct pf_workflow_inputs {
    const pf_grid *grid;
    const pf_workflow_config *config;
    const pf_cluster *cluster;
    pf_dispatcher *dispatcher;
    pf_storage *source;
    /* Zero at first: */
    bool has_met_failure;
    guint given_up;
    char *first_failure; /* what befell the first of those */
    const pf_graph *graph;
    pf_client fetcher, keeper;
    struct pf_input *arrivals; /* by file */
    pf_actor *fetching;
    pf_heap turns; /* of arrivals */
} pf_workflow_inputs;

void pf_workflow_inputs_start(pf_workflow_inputs *self, double start_s);
/* Also if it is all zero. */
void pf_workflow_inputs_clear(pf_workflow_inputs *self);

#endif
