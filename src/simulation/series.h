/* Samples every link and storage element at regular times. */
#ifndef PF_SIMULATION_SERIES_H
#define PF_SIMULATION_SERIES_H

#include "workload/workload.h"

typedef struct pf_series pf_series;

/* `results` is the scenario's section, and `horizon_s` about how long the run will be, or infinite.
 * NULL on failure. */
pf_series *pf_series_start(const pf_services *services, const pf_section *results, double horizon_s,
                           pf_error *err);
void pf_series_free(pf_series *series);
/* After the run: the last sample, and the totals. */
void pf_series_report(pf_series *series, pf_metrics *metrics, pf_error *err);

#endif
