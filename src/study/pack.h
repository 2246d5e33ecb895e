/* A folder from which a stored run repeats anywhere. */
#ifndef PF_STUDY_PACK_H
#define PF_STUDY_PACK_H

#include "results/queries.h"

/* `folder` must be new or empty. Each input that cannot be had any more gets a note. Returns the
 * command that repeats the run from there, which the caller frees; or NULL. */
char *pf_pack_write(pf_store *store, const pf_stored_run *run, const char *folder, pf_error *err);

#endif
