/* GridSim's, OptorSim's and GACS's models and formats, which enter the registry as plug-ins do. */
#ifndef PF_BASELINES_PARTS_PARTS_H
#define PF_BASELINES_PARTS_PARTS_H

#include "base/options/registry.h"

/* petaflow's own parts and the baselines'. */
pf_registry *pf_standard_registry(void);

void pf_register_baseline_networks(pf_registry *registry);
void pf_register_baseline_data(pf_registry *registry);
void pf_register_baseline_importers(pf_registry *registry);
void pf_register_baseline_evictions(pf_registry *registry);
void pf_register_baseline_jobs(pf_registry *registry);
void pf_register_baseline_sources(pf_registry *registry);

#endif
