/* Least squares. The numbers are a weight for each column, and then a constant. */
#include "estimate/estimator.h"

#include <gsl/gsl_linalg.h>

/* Just enough to settle columns that are constant or repeat each other. */
#define RIDGE_A_ROW 1e-4

static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    (void)random;
    size_t size = data->columns + 1;
    g_autofree double *products = g_new0(double, size *size);
    g_autofree double *weights = g_new0(double, size);
    for (size_t row = 0; row < data->rows; row++) {
        const float *x = data->x + row * data->columns;
        for (size_t i = 0; i < size; i++) {
            double value = i < data->columns ? x[i] : 1;
            weights[i] += value * data->y[row];
            for (size_t j = 0; j < i; j++)
                products[i * size + j] += value * x[j];
            products[i * size + i] += value * value + RIDGE_A_ROW;
        }
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(products, size, size);
    gsl_vector_view solution = gsl_vector_view_array(weights, size);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_svx(&matrix.matrix, &solution.vector);
    for (size_t i = 0; i < size; i++)
        pf_numbers_add(numbers, weights[i]);
    return true;
}

static double predict(pf_numbers numbers, const float *x, size_t columns)
{
    double sum = numbers.at[columns];
    for (size_t i = 0; i < columns; i++)
        sum += (double)numbers.at[i] * x[i];
    return sum;
}

static bool is_sound(pf_numbers numbers, size_t columns)
{
    return numbers.count == columns + 1;
}

const pf_estimator pf_linear_estimator = {
    .name = "linear", .most_rows = 100000, .fit = fit, .predict = predict, .is_sound = is_sound};
