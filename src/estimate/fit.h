/* An estimator fitted to data: sampling, scaling, and no extrapolation. */
#ifndef PF_ESTIMATE_FIT_H
#define PF_ESTIMATE_FIT_H

#include "estimate/estimator.h"

enum { PF_MOST_COLUMNS = 32 };

typedef struct pf_shape {
    size_t columns;
    size_t labels; /* the last of those, which only trees get */
} pf_shape;

typedef struct pf_samples {
    pf_shape shape;
    const float *x;
    const float *y;
    const uint8_t *strata;
    uint32_t hidden; /* a bit for each column that the fit is not to see */
    bool is_tryout;  /* one of many that only serve to choose a method, so it must be quick */
} pf_samples;

static inline bool pf_samples_hide(const pf_samples *samples, size_t column)
{
    return samples->hidden >> column & 1;
}

/* Start from {0}. */
typedef struct pf_fit {
    const pf_estimator *estimator;
    /* Floats: lowest, highest, mean and scale of each column and then of the target; then the
     * estimator's own. */
    GArray *numbers;
} pf_fit;

/* `rows` holds uint32_t indices into `samples`, one at least. False if the library fails. */
bool pf_fit_train(pf_fit *fit, const pf_estimator *estimator, const pf_samples *samples,
                  const GArray *rows);
void pf_fit_clear(pf_fit *fit);
/* Replaces `to`, and leaves `from` empty. */
void pf_fit_move(pf_fit *to, pf_fit *from);
bool pf_fit_is_sound(const pf_fit *fit, pf_shape shape);

/* Inputs and answer are held within the ranges of training. */
double pf_fit_predict(const pf_fit *fit, pf_shape shape, const float *x);
bool pf_fit_sees(const pf_fit *fit, size_t column);
/* The nearest to `value` within the column's range. */
float pf_fit_clamp(const pf_fit *fit, size_t column, float value);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_fit, pf_fit_clear)

#endif
