/* Policies from shared libraries, as <petaflow/plugin.h> describes them. */
#ifndef PF_SIMULATION_PLUGINS_H
#define PF_SIMULATION_PLUGINS_H

#include "base/options/registry.h"

/* Its policies join the registry. The library stays loaded, since a policy may hold state there. */
int pf_plugin_load(pf_registry *registry, const char *path, pf_error *err);

#endif
