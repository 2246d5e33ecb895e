/* The inputs of the estimators. Stored models depend on them: a change needs a new format version.
 *
 * Names reach an estimator as their effects (learn/effects.h), so one model serves any number of
 * elements, and a new element gets its site's effect or none. */
#ifndef PF_TIMING_FEATURES_H
#define PF_TIMING_FEATURES_H

#include "learn/fit.h"
#include "timing/loads.h"

enum { PF_TERMS = 11, PF_FEATURES = 20, PF_SIZE_FEATURE = 0 };

#define PF_FEATURE_SHAPE ((pf_shape){PF_FEATURES, 2})

/* The subject's category in each term, as an id in `categories`. Without `adds`, a new one is
 * PF_NONE. */
void pf_categories_of(uint32_t *ids, pf_names *categories, const pf_subject *subject, bool adds);
/* `effects` are by those ids. */
void pf_features_of(float *x, const pf_subject *subject, const pf_load *load, const uint32_t *ids,
                    const float *effects);

/* The feature that a time follows: flat for small files, whose set-up decides, and then the
 * logarithm of the size. */
float pf_size_feature(double bytes);

#endif
