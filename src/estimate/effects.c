#include "estimate/effects.h"

#include <math.h>
#include <stdbool.h>

enum { SWEEPS = 8 };

/* Each category has this many imagined rows of no effect. */
#define SHRINKAGE 3.0
/* Residuals beyond this count for less (Huber 1964), since logs have long tails. */
#define OUTLIER 0.5

typedef struct backfitting {
    float *effects;
    size_t count;
    float *left; /* by row: what the effects do not explain */
    guint rows;
} backfitting;

static void fit_term(const backfitting *fit, const uint32_t *ids, double shrinkage, bool is_robust)
{
    g_autofree double *sums = g_new0(double, 2 * fit->count);
    for (guint i = 0; i < fit->rows; i++) {
        double weight = is_robust ? OUTLIER / MAX(fabsf(fit->left[i]), OUTLIER) : 1;
        fit->left[i] += fit->effects[ids[i]];
        sums[2 * (size_t)ids[i]] += weight * fit->left[i];
        sums[2 * (size_t)ids[i] + 1] += weight;
    }
    for (size_t id = 1; id < fit->count; id++)
        if (sums[2 * id + 1] > 0)
            fit->effects[id] = (float)(sums[2 * id] / (sums[2 * id + 1] + shrinkage));
    for (guint i = 0; i < fit->rows; i++)
        fit->left[i] -= fit->effects[ids[i]];
}

/* Each term in turn is fitted to what the others leave. */
float *pf_effects_fit(const pf_categories *categories, const float *y, const GArray *rows)
{
    g_autofree float *left = g_new(float, rows->len);
    g_autofree uint32_t *ids = g_new(uint32_t, rows->len * categories->terms);
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = g_array_index(rows, uint32_t, i);
        left[i] = y[row];
        for (size_t term = 0; term < categories->terms; term++)
            ids[term * rows->len + i] = categories->ids[row * categories->terms + term];
    }
    const backfitting fit = {g_new0(float, categories->count), categories->count, left, rows->len};
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (size_t term = 0; term < categories->terms; term++)
            fit_term(&fit, ids + term * rows->len, term ? SHRINKAGE : 0, sweep > 0);
    return fit.effects;
}
