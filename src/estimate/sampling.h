#ifndef PF_ESTIMATE_SAMPLING_H
#define PF_ESTIMATE_SAMPLING_H

#include "base/chance/random.h"

#include <glib.h>

/* About `wanted` of `rows` (uint32_t indices into `strata` and `y`), in their order, or all if
 * there are no more. Each stratum gets a share in proportion to its size times its spread of `y`
 * (Neyman 1934), and a few rows at least. The caller frees the array. */
GArray *pf_sample_stratified(const GArray *rows, const uint8_t *strata, const float *y,
                             size_t wanted, pf_random *random);

#endif
