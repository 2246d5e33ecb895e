/* Chooses what a component's estimators get to see. Private to timing/.
 *
 * Recorded loads flatter a model: slow transfers pile up, so load seems to explain slowness, and in
 * a run the model would only hear its own echo. So each view is judged blind, on the loads that its
 * own predictions make. */
#ifndef PF_ESTIMATE_TIMING_NARROWING_H
#define PF_ESTIMATE_TIMING_NARROWING_H

#include "estimate/timing/dataset.h"

/* Blanks the features that do not clearly help, and gives the held-out rows their blind loads.
 * `fit` gets the best trial fit: by the given estimator, unless that is NULL. False if a library
 * fails. */
bool pf_narrow(pf_fit *fit, pf_dataset *data, pf_component component, const GArray *observations,
               const pf_estimator *estimator);

#endif
