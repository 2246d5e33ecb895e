/* Other people's traffic, which takes a changing share of some links and storage. */
#ifndef PF_SIMULATION_DISTURBANCES_BACKGROUND_H
#define PF_SIMULATION_DISTURBANCES_BACKGROUND_H

#include "workload/services.h"

typedef struct pf_background pf_background;

/* An item of the scenario's "background". */
extern const pf_table pf_background_table;

/* The caller frees it, after a failure too. */
pf_background *pf_background_start(const pf_grid *grid, const pf_sections *configs, pf_error *err);
/* After the run: notes those that no transfer met. */
void pf_background_report(const pf_background *background, const pf_services *services,
                          pf_error *err);
void pf_background_free(pf_background *background);

#endif
