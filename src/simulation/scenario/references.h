/* Checks that each name in a scenario is unique, and that each reference finds something. */
#ifndef PF_SIMULATION_SCENARIO_REFERENCES_H
#define PF_SIMULATION_SCENARIO_REFERENCES_H

#include "engine/platform.h"
#include "simulation/scenario/scenario.h"

/* `scenario` may have faults, and `platform` may be NULL. */
void pf_references_check(const pf_document *document, const pf_scenario *scenario,
                         const pf_platform *platform, pf_error *err);

#endif
