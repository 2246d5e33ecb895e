/* Fetches a workflow's inputs from the grid, and holds back each task until its own have come. */
#ifndef PF_WORKLOAD_WORKFLOW_INPUTS_H
#define PF_WORKLOAD_WORKFLOW_INPUTS_H

#include "compute/workflow/cluster.h"
#include "workload/workload.h"

typedef struct pf_workflow_inputs pf_workflow_inputs;

typedef struct pf_input_terms {
    pf_workload *workload;
    const pf_graph *graph;
    const pf_cluster *cluster;
    pf_dispatcher *dispatcher;
    pf_storage *source;
} pf_input_terms;

pf_workflow_inputs *pf_workflow_inputs_new(const pf_input_terms *terms);
void pf_workflow_inputs_free(pf_workflow_inputs *self);
/* Returns how many inputs were given up, and says in `why` what befell the first of them. */
guint pf_workflow_inputs_given_up(const pf_workflow_inputs *self, const char **why);

#endif
