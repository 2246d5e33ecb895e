/* The two steps of a what-if question, as tasks for a runner: `calibrate`, and `replay`. */
#ifndef PF_JUDGES_WHAT_IF_H
#define PF_JUDGES_WHAT_IF_H

#include "judges/kind.h"

typedef struct pf_what_if {
    const char *trace;
    const char *platform; /* NULL for the scenario's, or a derived one */
    const char *scenario; /* what a calibration writes, and a replay runs on; NULL for no grid */
    const char *network;  /* NULL for the scenario's */
    int slots;            /* of each pair; with 0, rows do not queue */
} pf_what_if;

/* Both take an array of pf_what_if, and run them side by side. */
int pf_what_if_calibrate(const pf_runner *runner, const GArray *questions, pf_error *err);
/* The metrics of each, or NULL where it failed. */
GPtrArray *pf_what_if_replay(const pf_runner *runner, const GArray *questions, pf_error *err);

/* Adds the checks of the series of batches in `folder`. Each is fitted to its rows with a
 * concurrency of at most `most_known`, and predicts the others. */
void pf_judge_concurrency(const pf_validation *validation, const char *folder, int64_t most_known,
                          double most_error, pf_error *err);

#endif
