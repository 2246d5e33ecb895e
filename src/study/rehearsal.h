/* A quick run with flows, before a slow one with packets. */
#ifndef PF_STUDY_REHEARSAL_H
#define PF_STUDY_REHEARSAL_H

#include "simulation/simulation.h"

/* Under a model of packets: refuses what the model would, and warns if the run will take long. The
 * simulation can then only be closed. */
int pf_rehearse(pf_simulation *simulation, pf_error *err);

#endif
