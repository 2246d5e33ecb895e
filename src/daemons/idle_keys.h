/* Names the keys of "rucio", "rses" and "accounts" that had nothing to act on. */
#ifndef PF_DAEMONS_IDLE_KEYS_H
#define PF_DAEMONS_IDLE_KEYS_H

#include "daemons/config.h"
#include "daemons/grid.h"

/* After the run. */
void pf_idle_keys_report(const pf_grid *grid, const pf_rucio_config *config, pf_error *err);

#endif
