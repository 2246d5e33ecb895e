#ifndef PF_SIMULATION_PARTS_H
#define PF_SIMULATION_PARTS_H

#include "base/options/registry.h"

/* The built-in models, policies and importers, but for the baselines'. */
pf_registry *pf_core_registry(void);

#endif
