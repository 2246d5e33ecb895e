/* Trains on the earlier part of a log, and replays the rest. */
#ifndef PF_STUDY_CALIBRATE_BACKTEST_H
#define PF_STUDY_CALIBRATE_BACKTEST_H

#include "study/runner.h"

typedef struct pf_backtest {
    const char *trace;
    const char *method;
    double share; /* of the rows, by start. Training has those that have also ended by then. */
    bool noise;
    const char *const *assignments; /* for the replay; ends with NULL, or is NULL */
} pf_backtest;

/* The replay's metrics; NULL on failure. `folder` takes its files for the while. */
pf_metrics *pf_backtest_run(const pf_backtest *test, const pf_runner *runner, const char *folder,
                            pf_error *err);

#endif
