/* Where each file of a workflow lies in the striped store. */
#ifndef PF_COMPUTE_WORKFLOW_PLACEMENT_H
#define PF_COMPUTE_WORKFLOW_PLACEMENT_H

#include "compute/workflow/setup.h"

#define PF_NO_WRITER G_MAXUINT

typedef struct pf_file_placer pf_file_placer;

pf_file_placer *pf_file_placer_new(const pf_workflow_setup *setup);
/* Notes the settings that hold for no file. `path` is that of the storage's section. */
void pf_file_placer_note_doubts(const pf_file_placer *placer, const char *path, pf_error *err);
void pf_file_placer_free(pf_file_placer *placer);
/* Places it at the first call, for which `writer` is the node that writes it, or PF_NO_WRITER. */
pf_file_layout pf_file_placer_find(pf_file_placer *placer, pf_id id, guint writer);

#endif
