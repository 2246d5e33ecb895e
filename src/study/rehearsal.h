/* A quick run with flows, in a process of its own, before a slow one with packets. */
#ifndef PF_STUDY_REHEARSAL_H
#define PF_STUDY_REHEARSAL_H

#include "simulation/simulation.h"

/* Under a model of packets: refuses what the model would, and warns if the run will take long. */
int pf_rehearse(const pf_simulation *simulation, pf_error *err);

#endif
