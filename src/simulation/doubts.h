/* What only the whole of a run can tell: which of its keys never had a chance to act. */
#ifndef PF_SIMULATION_DOUBTS_H
#define PF_SIMULATION_DOUBTS_H

#include "simulation/simulation.h"

/* After the components have had their say. */
void pf_simulation_note_doubts(const pf_simulation *simulation, pf_ending *ending, pf_error *err);

/* idle_keys.c. Names the keys of "rucio", "rses" and "accounts" that had nothing to act on. */
void pf_idle_keys_report(const pf_services *services, pf_error *err);
/* Whether any element may be a stop of a transfer with several hops. */
bool pf_has_relay(const pf_catalog *catalog);

#endif
