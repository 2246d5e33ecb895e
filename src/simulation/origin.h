/* Works out what a simulation is made of. */
#ifndef PF_SIMULATION_ORIGIN_H
#define PF_SIMULATION_ORIGIN_H

#include "results/origin.h"
#include "simulation/simulation.h"

/* Reads each of its files again, for the digest. The caller frees the result. */
pf_run_origin *pf_simulation_origin(const pf_simulation *simulation, pf_error *err);

#endif
