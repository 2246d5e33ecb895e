#include "learn/effects.h"

#include <math.h>
#include <string.h>

enum { SWEEPS = 8 };

/* Each category has this many imagined rows of no effect. */
#define SHRINKAGE 3.0
/* Residuals beyond this count for less (Huber 1964), since logs have long tails. */
#define OUTLIER 0.5

/* Backfitting: each term in turn is fitted to what the others leave. */
float *pf_effects_fit(const pf_categories *categories, const float *y, const GArray *rows)
{
    const uint32_t *indices = (const uint32_t *)(const void *)rows->data;
    float *effects = g_new0(float, categories->count);
    g_autofree double *sums = g_new(double, 2 * categories->count);
    g_autofree float *left = g_new(float, rows->len);
    g_autofree uint32_t *ids = g_new(uint32_t, rows->len * categories->terms);
    for (guint i = 0; i < rows->len; i++) {
        left[i] = y[indices[i]];
        for (size_t term = 0; term < categories->terms; term++)
            ids[term * rows->len + i] = categories->ids[indices[i] * categories->terms + term];
    }
    for (size_t turn = 0; turn < SWEEPS * categories->terms; turn++) {
        size_t term = turn % categories->terms;
        const uint32_t *own = ids + term * rows->len;
        memset(sums, 0, 2 * categories->count * sizeof *sums);
        for (guint i = 0; i < rows->len; i++) {
            double weight = turn < categories->terms ? 1 : OUTLIER / MAX(fabsf(left[i]), OUTLIER);
            left[i] += effects[own[i]];
            sums[2 * (size_t)own[i]] += weight * left[i];
            sums[2 * (size_t)own[i] + 1] += weight;
        }
        for (size_t id = 1; id < categories->count; id++)
            if (sums[2 * id + 1] > 0)
                effects[id] = (float)(sums[2 * id] / (sums[2 * id + 1] + (term ? SHRINKAGE : 0)));
        for (guint i = 0; i < rows->len; i++)
            left[i] -= effects[own[i]];
    }
    return effects;
}
