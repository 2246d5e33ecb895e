/* What only the whole of a run can tell: which of its keys never had a chance to act. */
#ifndef PF_SIMULATION_DOUBTS_H
#define PF_SIMULATION_DOUBTS_H

#include "simulation/simulation.h"

/* After the parts have set their metrics. */
void pf_simulation_note_doubts(const pf_simulation *simulation, const pf_metrics *metrics,
                               pf_error *err);

#endif
