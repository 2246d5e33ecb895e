#include "estimate/residuals.h"

#include "estimate/estimator.h"

#include <gsl/gsl_sort_float.h>
#include <gsl/gsl_statistics_float.h>

enum { QUANTILES = PF_BAND_NUMBERS - 1, LEAST_A_BAND = 200, MOST_BANDS = 8 };

static int by_level(const void *a, const void *b, void *unused)
{
    (void)unused;
    float first = ((const pf_residual *)a)->level;
    float second = ((const pf_residual *)b)->level;
    return (first > second) - (first < second);
}

void pf_residuals_summarise(GArray *bands, pf_residual *all, size_t count)
{
    g_qsort_with_data(all, (int)count, sizeof *all, by_level, NULL);
    g_autofree float *values = g_new(float, count);
    size_t least = MAX(LEAST_A_BAND, count / MOST_BANDS);
    for (size_t first = 0, size; first < count; first += size) {
        for (size = 0; first + size < count; size++) {
            size_t next = first + size;
            if (size >= least && count - next >= least && all[next].level > all[next - 1].level)
                break;
            values[size] = all[next].value;
        }
        gsl_sort_float(values, 1, size);
        pf_numbers_add(bands, all[first + size - 1].level);
        for (int i = 0; i < QUANTILES; i++)
            pf_numbers_add(bands, gsl_stats_float_quantile_from_sorted_data(values, 1, size,
                                                                            (i + 0.5) / QUANTILES));
    }
}

double pf_residuals_draw(const GArray *bands, double level, pf_random *random)
{
    guint first = 0;
    while (first + PF_BAND_NUMBERS < bands->len && level > g_array_index(bands, float, first))
        first += PF_BAND_NUMBERS;
    const float *quantiles = &g_array_index(bands, float, first + 1);
    double place = pf_random_uniform(random) * (QUANTILES - 1);
    size_t below = (size_t)place;
    return quantiles[below] + (place - (double)below) * (quantiles[below + 1] - quantiles[below]);
}
