/* The notes of many runs, each once. Notes that differ only in their numbers count as one. */
#ifndef PF_STUDY_RUN_NOTES_H
#define PF_STUDY_RUN_NOTES_H

#include "base/options/document.h"
#include "results/queries.h"

typedef struct pf_run_notes pf_run_notes;

pf_run_notes *pf_run_notes_new(void);
void pf_run_notes_free(pf_run_notes *self);
/* Adds one run. `notes` is as in results/notes.h, or NULL. `group` names its point or experiment,
 * or is empty. A group's runs come one after another. */
void pf_run_notes_add(pf_run_notes *self, const cJSON *notes, const char *group);
/* Adds the stored runs that `run` stands for, and notes at once any that did not finish. */
int pf_run_notes_add_seeds(pf_run_notes *self, pf_store *store, const pf_stored_run *run,
                           const pf_seeds *seeds, pf_error *err);
/* Makes a note of each, which says how many runs had it, and of which groups. */
void pf_run_notes_tell(const pf_run_notes *self, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_run_notes, pf_run_notes_free)

#endif
