/* Names the keys of "rucio", "rses" and "accounts" that had nothing to act on. */
#ifndef PF_SIMULATION_IDLE_KEYS_H
#define PF_SIMULATION_IDLE_KEYS_H

#include "workload/services.h"

/* After the run. */
void pf_idle_keys_report(const pf_services *services, pf_error *err);
/* Whether any element may be a stop of a transfer with several hops. */
bool pf_has_relay(const pf_catalog *catalog);

#endif
