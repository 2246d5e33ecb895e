/* Where each file of a workflow lies in the striped store. */
#ifndef PF_COMPUTE_WORKFLOW_PLACEMENT_H
#define PF_COMPUTE_WORKFLOW_PLACEMENT_H

#include "compute/workflow/setup.h"

typedef struct pf_file_placer {
    const pf_workflow_setup *setup;
    pf_dealer dealer;
    uint32_t *homes; /* by task, and zero at first: the member that gathers its inputs, from 1 */
} pf_file_placer;

/* Notes the settings that hold for no file. `path` is that of the storage's section. */
void pf_file_placer_note_doubts(const pf_file_placer *placer, const char *path, pf_error *err);
/* For pf_striped_terms. Files go by their ids in the graph, and clients by their nodes' indices. */
GArray *pf_file_placer_lay_out(void *placer, const pf_striped_access *access);
const char *pf_file_placer_name_of(void *placer, size_t file);

#endif
