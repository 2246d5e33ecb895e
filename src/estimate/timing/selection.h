/* Chooses and fits a method for each group of a component. Private to timing/. */
#ifndef PF_ESTIMATE_TIMING_SELECTION_H
#define PF_ESTIMATE_TIMING_SELECTION_H

#include "estimate/timing/observations.h"

/* With an `estimator`, every group that has the rows gets one of its own. Without, a group keeps
 * its parent's fit unless some method clearly beats that on its latest rows. False if a library
 * fails. */
bool pf_select(pf_model *model, pf_component component, const GArray *observations,
               const pf_estimator *estimator);

#endif
