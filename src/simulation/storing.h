/* A run's first and last dealings with the store. Private to scenario/. */
#ifndef PF_SIMULATION_STORING_H
#define PF_SIMULATION_STORING_H

#include "simulation/simulation.h"

/* Stores the run and what it is made of, sets run->id, and attaches the recorder. */
int pf_storing_begin(const pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                     pf_error *err);
/* Stores its metrics, notes and status. `message` says why it is not done, or is NULL. */
void pf_storing_end(const pf_simulation *simulation, pf_store *store, const pf_run *run,
                    const char *message, pf_error *err);

#endif
