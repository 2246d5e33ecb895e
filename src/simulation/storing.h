/* A run's first and last dealings with the store. Private to simulation/. */
#ifndef PF_SIMULATION_STORING_H
#define PF_SIMULATION_STORING_H

#include "simulation/simulation.h"

/* Stores the run and what it is made of, sets its run_id, and attaches the recorder. */
int pf_storing_begin(pf_simulation *simulation, pf_error *err);
/* Stores its metrics, notes and status. `message` says why it is not done, or is NULL. */
void pf_storing_end(const pf_simulation *simulation, pf_store *store, const pf_run *run,
                    const char *message, pf_error *err);

#endif
