/* Samples every link and storage element at regular times. */
#ifndef PF_SCENARIO_SERIES_H
#define PF_SCENARIO_SERIES_H

#include "workload/workload.h"

typedef struct pf_series pf_series;

/* `interval_s` is NAN to choose one for a run of about `horizon_s`, which may be infinite. */
pf_series *pf_series_start(const pf_grid *grid, double interval_s, double horizon_s);
void pf_series_free(pf_series *series);
/* After the run: the last sample, and the totals. */
void pf_series_report(pf_series *series, pf_metrics *metrics);

/* An interval that the user gives holds for this many samples, and then doubles. */
#define PF_MOST_SAMPLES 1000000

#endif
