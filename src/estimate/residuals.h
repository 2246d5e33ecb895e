/* A model's errors, kept to draw from.
 *
 * Their shape depends on the prediction: a time predicted near the shortest possible can only turn
 * out longer. So they are kept in bands of its level. Each band is its highest level, and then
 * evenly spaced quantiles. */
#ifndef PF_ESTIMATE_RESIDUALS_H
#define PF_ESTIMATE_RESIDUALS_H

#include "base/chance/random.h"

#include <glib.h>

enum { PF_BAND_NUMBERS = 101 };

typedef struct pf_residual {
    float level;
    float value;
} pf_residual;

/* Appends floats to `bands`. It reorders `all`, which is not empty. */
void pf_residuals_summarise(GArray *bands, pf_residual *all, size_t count);
/* `bands` is not empty. */
double pf_residuals_draw(const GArray *bands, double level, pf_random *random);

#endif
