/* The one list of a simulation's components, and what is done with them all. */
#ifndef PF_SIMULATION_COMPONENTS_H
#define PF_SIMULATION_COMPONENTS_H

#include "engine/component.h"

/* Their tables and metrics. The caller frees it. */
pf_schema *pf_whole_schema(void);
/* `own` with their keys added, whose values follow its struct. Free it with g_free. */
pf_table *pf_components_join_keys(const pf_table *own);

/* `configs` is where those values start. It stops at the first faults. */
void pf_components_open(pf_assembly *assembly, const void *configs, pf_error *err);
void pf_components_sample(const pf_assembly *assembly, double start_s, double end_s);
/* Audits, reports and reviews. */
void pf_components_conclude(pf_ending *ending, pf_error *err);
void pf_components_close(pf_assembly *assembly);

#endif
