#include "estimate/fit.h"

#include "estimate/sampling.h"

#include <math.h>
#include <string.h>

/* Below this spread a column is constant but for rounding. */
#define LEAST_SCALE 1e-5

/* Inputs are logarithms. One that barely varies is not blown up to look as telling as the rest. */
#define LEAST_INPUT_SCALE 0.25

typedef struct scaling {
    float low, high, mean, scale;
} scaling;

enum { SCALING_NUMBERS = sizeof(scaling) / sizeof(float), TRYOUT_THINNING = 2 };

const pf_estimator *const pf_estimators[] = {&pf_linear_estimator, &pf_cart_estimator,
                                             &pf_svr_estimator,    &pf_ann_estimator,
                                             &pf_boost_estimator,  NULL};

const pf_estimator *pf_estimator_find(const char *name)
{
    const pf_estimator *const *estimator = pf_estimators;
    while (*estimator && g_strcmp0((*estimator)->name, name) != 0)
        estimator++;
    return *estimator;
}

static const scaling *scaling_of(const pf_fit *fit, size_t column)
{
    return &g_array_index(fit->numbers, scaling, column);
}

static size_t columns_used(const pf_fit *fit, pf_shape shape)
{
    return shape.columns - (fit->estimator->takes_labels ? 0 : shape.labels);
}

static pf_numbers own_numbers(const pf_fit *fit, pf_shape shape)
{
    size_t skipped = (shape.columns + 1) * SCALING_NUMBERS;
    return (pf_numbers){&g_array_index(fit->numbers, float, skipped), fit->numbers->len - skipped};
}

float pf_fit_clamp(const pf_fit *fit, size_t column, float value)
{
    return CLAMP(value, scaling_of(fit, column)->low, scaling_of(fit, column)->high);
}

bool pf_fit_sees(const pf_fit *fit, size_t column)
{
    return scaling_of(fit, column)->scale > 0;
}

static float scaled(const pf_fit *fit, size_t column, float value)
{
    const scaling *own = scaling_of(fit, column);
    return own->scale > 0 ? (pf_fit_clamp(fit, column, value) - own->mean) / own->scale : 0;
}

static void add_scalings(GArray *numbers, const float *values, size_t columns, double least_scale,
                         const GArray *rows)
{
    scaling found[PF_MOST_COLUMNS];
    double sums[PF_MOST_COLUMNS] = {0}, squares[PF_MOST_COLUMNS] = {0};
    for (size_t column = 0; column < columns; column++)
        found[column] = (scaling){.low = INFINITY, .high = -INFINITY};
    for (guint i = 0; i < rows->len; i++) {
        const float *row = values + g_array_index(rows, uint32_t, i) * columns;
        for (size_t column = 0; column < columns; column++) {
            found[column].low = MIN(found[column].low, row[column]);
            found[column].high = MAX(found[column].high, row[column]);
            sums[column] += row[column];
            squares[column] += (double)row[column] * row[column];
        }
    }
    for (size_t column = 0; column < columns; column++) {
        double mean = sums[column] / rows->len;
        double scale = sqrt(fmax(squares[column] / rows->len - mean * mean, 0));
        found[column].mean = (float)mean;
        found[column].scale = scale > LEAST_SCALE && found[column].low < found[column].high
                                  ? (float)fmax(scale, least_scale)
                                  : 0;
    }
    g_array_append_vals(numbers, found, (guint)columns * SCALING_NUMBERS);
}

bool pf_fit_train(pf_fit *fit, const pf_estimator *estimator, const pf_samples *samples,
                  const GArray *rows)
{
    pf_fit_clear(fit);
    *fit = (pf_fit){estimator, g_array_new(FALSE, FALSE, sizeof(float))};
    size_t width = samples->shape.columns;
    add_scalings(fit->numbers, samples->x, width, LEAST_INPUT_SCALE, rows);
    for (size_t column = 0; column < width; column++)
        if (pf_samples_hide(samples, column))
            g_array_index(fit->numbers, scaling, column) = (scaling){0};
    add_scalings(fit->numbers, samples->y, 1, 0, rows);

    pf_random random = pf_random_stream(1, estimator->name, "training");
    g_autoptr(GArray) sample = pf_sample_stratified(
        rows, samples->strata, samples->y,
        estimator->most_rows / (samples->is_tryout ? TRYOUT_THINNING : 1), &random);
    size_t columns = columns_used(fit, samples->shape);
    g_autofree float *x = g_new(float, sample->len *columns);
    g_autofree float *y = g_new(float, sample->len);
    for (guint i = 0; i < sample->len; i++) {
        uint32_t row = g_array_index(sample, uint32_t, i);
        for (size_t column = 0; column < columns; column++)
            x[i * columns + column] = scaled(fit, column, samples->x[row * width + column]);
        y[i] = scaled(fit, width, samples->y[row]);
    }
    return estimator->fit(fit->numbers,
                          &(pf_matrix){x, y, sample->len, columns, samples->is_tryout}, &random) &&
           pf_fit_is_sound(fit, samples->shape);
}

void pf_fit_clear(pf_fit *fit)
{
    if (fit->numbers)
        g_array_unref(fit->numbers);
    *fit = (pf_fit){0};
}

void pf_fit_move(pf_fit *to, pf_fit *from)
{
    pf_fit_clear(to);
    *to = *from;
    *from = (pf_fit){0};
}

bool pf_fit_is_sound(const pf_fit *fit, pf_shape shape)
{
    for (guint i = 0; i < fit->numbers->len; i++)
        if (!isfinite(g_array_index(fit->numbers, float, i)))
            return false;
    return fit->numbers->len > (shape.columns + 1) * SCALING_NUMBERS &&
           fit->estimator->is_sound(own_numbers(fit, shape), columns_used(fit, shape));
}

double pf_fit_predict(const pf_fit *fit, pf_shape shape, const float *x)
{
    float inputs[PF_MOST_COLUMNS];
    size_t columns = columns_used(fit, shape);
    for (size_t column = 0; column < columns; column++)
        inputs[column] = scaled(fit, column, x[column]);
    const scaling *target = scaling_of(fit, shape.columns);
    double answer = fit->estimator->predict(own_numbers(fit, shape), inputs, columns);
    return fmin(fmax(target->mean + target->scale * answer, target->low), target->high);
}
