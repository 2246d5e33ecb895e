/* The inputs of the estimators. Stored models depend on them: a change needs a new format version.
 *
 * Names reach an estimator as their effects (estimate/effects.h), so one model serves any number of
 * elements, and a new element gets its site's effect or none. */
#ifndef PF_ESTIMATE_TIMING_FEATURES_H
#define PF_ESTIMATE_TIMING_FEATURES_H

#include "estimate/fit.h"
#include "estimate/timing/loads.h"

enum { PF_TERMS = 11, PF_LINK_TERM = 9, PF_SIZE_FEATURE = 0 };

/* Where each set of features starts. Those of the file come first. */
enum {
    PF_WAY_FEATURES = 5,
    PF_FLIGHT_FEATURES = 9,
    PF_ARRIVAL_FEATURES = 12,
    PF_LABEL_FEATURES = 25,
    PF_FEATURES = 27
};

#define PF_FEATURE_SHAPE ((pf_shape){PF_FEATURES, PF_FEATURES - PF_LABEL_FEATURES})

/* Subjects that differ only in size, and not in this, have the same categories. */
int pf_size_kind(int64_t bytes);
/* The subject's category in each term, as an id in `categories`. Without `adds`, a new one is
 * PF_NONE. */
void pf_categories_of(uint32_t *ids, pf_names *categories, const pf_subject *subject, bool adds);
/* `effects` are by those ids. Those of load are 0, and so are those of arrivals without a demand.
 */
void pf_features_of(float *x, const pf_subject *subject, const uint32_t *ids, const float *effects);
/* Writes those of arrivals alone. */
void pf_arrival_features(float *arrivals, const pf_load *load);
/* The estimators of format 1 see what is in flight, and take arrivals from a run's own starts. */
void pf_features_set_load(float *x, const pf_load *load);

/* A predicted target, less what the size explains. */
float pf_slowness_of(pf_phase phase, const float *x, double target);

/* The feature that a time follows: flat for small files, whose set-up decides, and then the
 * logarithm of the size. */
float pf_size_feature(double bytes);

#endif
