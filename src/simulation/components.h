/* The one list of a simulation's components. */
#ifndef PF_SIMULATION_COMPONENTS_H
#define PF_SIMULATION_COMPONENTS_H

#include "results/schema.h"

/* The tables and metrics of them all. The caller frees it. */
pf_schema *pf_whole_schema(void);

#endif
