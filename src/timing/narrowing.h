/* Chooses what a component's estimators get to see. Private to timing/.
 *
 * Recorded loads flatter a model: slow transfers pile up, so load seems to explain slowness, and in
 * a run the model would only hear its own echo. So each view is judged blind, on the loads that its
 * own predictions make. */
#ifndef PF_TIMING_NARROWING_H
#define PF_TIMING_NARROWING_H

#include "timing/dataset.h"

/* Blanks the features that do not clearly help, and gives the held-out rows their blind loads.
 * Returns the estimator that did best: the given one, unless that is NULL. NULL if a library fails.
 */
const pf_estimator *pf_narrow(pf_dataset *data, pf_component component, const GArray *observations,
                              const pf_estimator *estimator);

#endif
