/* Regression methods. An estimator is one file in estimators/, and one row in fit.c.
 *
 * Libraries do the fitting, but what they find is kept as a plain list of numbers that the
 * estimator evaluates itself. So a stored model outlives a library's own format, a damaged one
 * cannot crash the library, and a prediction costs microseconds. */
#ifndef PF_ESTIMATE_ESTIMATOR_H
#define PF_ESTIMATE_ESTIMATOR_H

#include "base/chance/random.h"

#include <glib.h>
#include <stdbool.h>

/* Each column, and the target, has mean 0 and a variance of at most 1. */
typedef struct pf_matrix {
    float *x; /* row by row */
    float *y;
    size_t rows;
    size_t columns;
    bool is_tryout; /* a rough fit will do */
} pf_matrix;

typedef struct pf_numbers {
    const float *at;
    size_t count;
} pf_numbers;

typedef struct pf_estimator {
    const char *name;
    size_t most_rows;  /* more are sampled */
    bool takes_labels; /* it can use a column whose values only tell things apart */
    bool is_slow;
    /* Appends floats to `numbers`. False if its library fails. */
    bool (*fit)(GArray *numbers, const pf_matrix *data, pf_random *random);
    double (*predict)(pf_numbers numbers, const float *x, size_t columns);
    /* Whether `predict` can use these finite numbers. */
    bool (*is_sound)(pf_numbers numbers, size_t columns);
} pf_estimator;

extern const pf_estimator pf_linear_estimator, pf_cart_estimator, pf_svr_estimator,
    pf_ann_estimator, pf_boost_estimator;
/* Ends with NULL. */
extern const pf_estimator *const pf_estimators[];
/* NULL if there is none. */
const pf_estimator *pf_estimator_find(const char *name);

static inline void pf_numbers_add(GArray *numbers, double value)
{
    float single = (float)value;
    g_array_append_val(numbers, single);
}

#endif
