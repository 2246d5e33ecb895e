#include "estimate/sampling.h"

#include <math.h>

enum { STRATA = UINT8_MAX + 1, LEAST_A_STRATUM = 10 };

/* Keeps a stratum of equal targets from getting no share. */
#define LEAST_SPREAD 0.05

typedef struct stratum {
    double left, sum, squares, weight, wanted;
} stratum;

GArray *pf_sample_stratified(const GArray *rows, const uint8_t *strata, const float *y,
                             size_t wanted, pf_random *random)
{
    if (rows->len <= wanted)
        return g_array_copy((GArray *)rows);
    stratum all[STRATA] = {0};
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = g_array_index(rows, uint32_t, i);
        all[strata[row]].left++;
        all[strata[row]].sum += y[row];
        all[strata[row]].squares += y[row] * y[row];
    }
    double total = 0;
    for (stratum *own = all; own < all + STRATA; own++) {
        own->weight = fmax(sqrt(fmax(own->left * own->squares - own->sum * own->sum, 0)),
                           own->left * LEAST_SPREAD);
        total += own->weight;
    }
    for (stratum *own = all; own < all + STRATA; own++)
        own->wanted = fmax(round((double)wanted * own->weight / total), LEAST_A_STRATUM);

    GArray *sample = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = g_array_index(rows, uint32_t, i);
        stratum *own = &all[strata[row]];
        if (pf_random_uniform(random) * own->left-- < own->wanted) {
            own->wanted--;
            g_array_append_val(sample, row);
        }
    }
    return sample;
}
