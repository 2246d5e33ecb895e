/* The registry's built-in rows. */
#ifndef PF_SIMULATION_PARTS_PARTS_H
#define PF_SIMULATION_PARTS_PARTS_H

#include "base/options/registry.h"

/* All but the baselines'. */
pf_registry *pf_core_registry(void);

void pf_register_networks(pf_registry *registry);
void pf_register_data(pf_registry *registry);
void pf_register_evictions(pf_registry *registry);
void pf_register_sources(pf_registry *registry);
void pf_register_jobs(pf_registry *registry);
void pf_register_importers(pf_registry *registry);

#endif
