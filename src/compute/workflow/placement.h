/* Where each file of a workflow lies in the striped store. */
#ifndef PF_COMPUTE_WORKFLOW_PLACEMENT_H
#define PF_COMPUTE_WORKFLOW_PLACEMENT_H

#include "compute/workflow/setup.h"

typedef struct pf_file_placer pf_file_placer;

/* It takes `members`, the store's. */
pf_file_placer *pf_file_placer_new(const pf_workflow_setup *setup, GPtrArray *members);
/* Notes the settings that hold for no file. `path` is that of the storage's section. */
void pf_file_placer_note_doubts(const pf_file_placer *placer, const char *path, pf_error *err);
void pf_file_placer_free(pf_file_placer *placer);
/* For pf_striped_terms. Files go by their ids in the graph, and clients by their nodes' indices. */
GArray *pf_file_placer_lay_out(void *placer, const pf_striped_access *access);
const char *pf_file_placer_name_of(void *placer, size_t file);

#endif
