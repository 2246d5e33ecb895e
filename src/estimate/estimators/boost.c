/* Gradient boosting that aims at the median. XGBoost 1.7's own absolute loss splits on signs alone
 * and fits poorly, so this reweighs the rows before each tree. */
#include "base/values/units.h"
#include "estimate/forest.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>

enum { TREES = 100, TRYOUT_TREES = 35 };

/* Residuals below this share of their median count alike. */
#define NEAR 0.5

/* Weights of 1 / |residual| turn least squares into least absolute errors. They average 1, so that
 * a leaf's least weight is about its least number of rows. */
static void weigh(float *weights, const float *residuals, size_t rows)
{
    for (size_t i = 0; i < rows; i++)
        weights[i] = fabsf(residuals[i]);
    float near = (float)fmax(NEAR * gsl_stats_float_median(weights, 1, rows), 1e-4);
    double sum = 0;
    for (size_t i = 0; i < rows; i++) {
        weights[i] = 1 / fmaxf(fabsf(residuals[i]), near);
        sum += weights[i];
    }
    for (size_t i = 0; i < rows; i++)
        weights[i] *= (float)((double)rows / sum);
}

static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    (void)random;
    pf_label leaves = pf_number_label(CLAMP(round(sqrt((double)data->rows) / 4), 6, 20));
    const char *const settings[] = {"tree_method",
                                    "hist",
                                    "max_bin",
                                    "128",
                                    "eta",
                                    data->is_tryout ? "0.3" : "0.12",
                                    "grow_policy",
                                    "lossguide",
                                    "max_depth",
                                    "0",
                                    "max_leaves",
                                    leaves.text,
                                    "min_child_weight",
                                    "10",
                                    "colsample_bynode",
                                    data->rows < 2000 ? "0.4" : "0.6",
                                    "seed",
                                    "1",
                                    NULL};
    return pf_forest_grow(numbers, data, settings, data->is_tryout ? TRYOUT_TREES : TREES, weigh);
}

const pf_estimator pf_boost_estimator = {.name = "boost",
                                         .most_rows = 20000,
                                         .takes_labels = true,
                                         .is_slow = true,
                                         .fit = fit,
                                         .predict = pf_forest_predict,
                                         .is_sound = pf_forest_is_sound};
