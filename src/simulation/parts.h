#ifndef PF_SIMULATION_PARTS_H
#define PF_SIMULATION_PARTS_H

#include "base/options/registry.h"

/* The built-in models, policies and importers, but for the baselines'. */
pf_registry *pf_core_registry(void);

/* plugins.c. Adds the policies of a shared library, as <petaflow/plugin.h> describes them. The
 * library stays loaded, since a policy may hold state there. */
int pf_plugin_load(pf_registry *registry, const char *path, pf_error *err);

#endif
