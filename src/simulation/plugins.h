/* Policies from shared libraries, as <petaflow/plugin.h> describes them. */
#ifndef PF_SIMULATION_PLUGINS_H
#define PF_SIMULATION_PLUGINS_H

#include "base/error.h"

/* Its policies join the built-in ones, until the process ends. */
int pf_plugin_load(const char *path, pf_error *err);
/* The absolute paths of those loaded. It ends with NULL. */
const char *const *pf_plugin_paths(void);

#endif
