/* A temporary folder for scenarios that a study makes and then runs. */
#ifndef PF_STUDY_SCRATCH_H
#define PF_STUDY_SCRATCH_H

#include "formats/draft.h"

/* Start from {0}. */
typedef struct pf_scratch {
    char *folder;
    GPtrArray *paths;
} pf_scratch;

/* A new path in the folder, which lasts as long as that. NULL on failure. */
const char *pf_scratch_path(pf_scratch *scratch, const char *suffix, pf_error *err);
/* Writes the draft there, and returns the scenario's path; or NULL. */
const char *pf_scratch_keep(pf_scratch *scratch, pf_draft *draft, pf_error *err);
/* Removes the folder. */
void pf_scratch_clear(pf_scratch *scratch);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_scratch, pf_scratch_clear)

#endif
