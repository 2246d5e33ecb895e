#ifndef PF_BASELINES_PARTS_H
#define PF_BASELINES_PARTS_H

#include "base/options/registry.h"

/* petaflow's own parts, and then GridSim's, OptorSim's and GACS's, which enter as a plug-in's do.
 */
pf_registry *pf_standard_registry(void);

#endif
