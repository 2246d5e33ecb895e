/* Works out what a simulation is made of. */
#ifndef PF_SIMULATION_ORIGIN_H
#define PF_SIMULATION_ORIGIN_H

#include "results/origin.h"
#include "simulation/simulation.h"

/* Of the running program's file. The caller frees it. */
char *pf_program_digest(void);
/* Reads each of its files again, for the digest. `program` is that digest, or NULL to work it out.
 * The caller frees the result. */
pf_run_origin *pf_origin_of(const pf_simulation *simulation, const char *program, pf_error *err);

#endif
