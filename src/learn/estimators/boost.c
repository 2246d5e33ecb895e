/* Gradient boosting with the absolute loss, which aims at the median. */
#include "learn/forest.h"

enum { TREES = 120 };

static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    (void)random;
    static const char *const settings[] = {"objective",
                                           "reg:absoluteerror",
                                           "tree_method",
                                           "hist",
                                           "max_bin",
                                           "64",
                                           "eta",
                                           "0.08",
                                           "max_depth",
                                           "5",
                                           "min_child_weight",
                                           "8",
                                           "colsample_bynode",
                                           "0.5",
                                           "seed",
                                           "1",
                                           NULL};
    return pf_forest_grow(numbers, data, settings, TREES);
}

const pf_estimator pf_boost_estimator = {.name = "boost",
                                         .most_rows = 20000,
                                         .takes_labels = true,
                                         .is_slow = true,
                                         .fit = fit,
                                         .predict = pf_forest_predict,
                                         .is_sound = pf_forest_is_sound};
