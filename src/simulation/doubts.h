/* What only the whole of a run can tell: which of its keys never had a chance to act. */
#ifndef PF_SIMULATION_DOUBTS_H
#define PF_SIMULATION_DOUBTS_H

#include "simulation/simulation.h"

/* After the components have had their say. */
void pf_simulation_note_doubts(const pf_simulation *simulation, pf_ending *ending, pf_error *err);

#endif
