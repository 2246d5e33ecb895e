/* A grid of many like sites, made from one pattern for each tier. */
#ifndef PF_SIMULATION_SCENARIO_GENERATED_GRID_H
#define PF_SIMULATION_SCENARIO_GENERATED_GRID_H

#include "simulation/scenario/scenario.h"

/* The scenario's "grid". */
extern const pf_table pf_generated_grid_table;

/* `scenario` has a sound "grid". Adds each site's storage elements, compute sites and workloads
 * after its own. */
void pf_generated_grid_expand(pf_document *document, pf_scenario *scenario, pf_error *err);
/* The platform's XML. The caller frees it. */
char *pf_generated_grid_platform(const pf_section *grid);

#endif
