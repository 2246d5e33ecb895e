/* One regression tree, with cost-complexity pruning (Breiman et al. 1984). */
#include "base/values/units.h"
#include "estimate/forest.h"

#include <math.h>

static void weigh_equally(float *weights, const float *residuals, size_t rows)
{
    (void)residuals;
    for (size_t i = 0; i < rows; i++)
        weights[i] = 1;
}

static bool grow(GArray *numbers, const pf_matrix *data, double price)
{
    pf_label gamma = pf_number_label(price);
    const char *const settings[] = {
        "tree_method",      "exact", "eta",   "1",        "lambda", "0", "max_depth", "10",
        "min_child_weight", "8",     "gamma", gamma.text, NULL};
    return pf_forest_grow(numbers, data, settings, 1, weigh_equally);
}

/* The full tree shows the noise. A split then stays if it explains more than noise would, by
 * Schwarz's criterion for its two parameters. */
static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    (void)random;
    g_autoptr(GArray) full = g_array_new(FALSE, FALSE, sizeof(float));
    if (!grow(full, data, 0))
        return false;
    const pf_numbers tree = {&g_array_index(full, float, 0), full->len};
    double squares = 0;
    for (size_t row = 0; row < data->rows; row++)
        squares += pow(data->y[row] -
                           pf_forest_predict(tree, data->x + row * data->columns, data->columns),
                       2);
    return grow(numbers, data, 2 * log((double)data->rows) * squares / (double)data->rows);
}

const pf_estimator pf_cart_estimator = {.name = "cart",
                                        .most_rows = 5000,
                                        .takes_labels = true,
                                        .fit = fit,
                                        .predict = pf_forest_predict,
                                        .is_sound = pf_forest_is_sound};
