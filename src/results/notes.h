/* A run's notes as data: a JSON list of {"code", "text"}, or rows of the table notes. Hints are
 * left out of both. */
#ifndef PF_RESULTS_NOTES_H
#define PF_RESULTS_NOTES_H

#include "base/options/document.h"
#include "results/recorder.h"

/* The caller frees the list. */
cJSON *pf_notes_as_json(const pf_error *err);
void pf_notes_record(pf_recorder *recorder, const pf_error *err);
/* The caller frees the list. NULL on failure. */
cJSON *pf_store_notes(pf_store *store, int64_t run, pf_error *err);

#endif
