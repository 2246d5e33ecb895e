/* In what stored runs differ. Each result is a list of rows, and each row a GStrv of a name and
 * each run's value, or "-". The caller frees the list. */
#ifndef PF_STUDY_COMPARE_DIFFERENCES_H
#define PF_STUDY_COMPARE_DIFFERENCES_H

#include "results/queries.h"

/* `runs` are pf_stored_run. */
GPtrArray *pf_differing_settings(const GPtrArray *runs);
/* Files, plug-ins and the program, with their digests. It notes those that have changed, and the
 * runs for which that cannot be told. */
GPtrArray *pf_differing_files(const GPtrArray *runs, pf_error *err);

#endif
