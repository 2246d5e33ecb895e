#include "estimate/score.h"

#include <glib.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double ks_distance(const double *first, const double *second, size_t count)
{
    g_autofree double *a = g_memdup2(first, count * sizeof *a);
    g_autofree double *b = g_memdup2(second, count * sizeof *b);
    gsl_sort(a, 1, count);
    gsl_sort(b, 1, count);
    size_t widest = 0;
    for (size_t i = 0, j = 0; i < count && j < count;) {
        /* Values equal but for rounding step together, or a perfect replay would score badly. */
        double step = fmin(a[i], b[j]) * (1 + 1e-9);
        while (i < count && a[i] <= step)
            i++;
        while (j < count && b[j] <= step)
            j++;
        widest = MAX(widest, i > j ? i - j : j - i);
    }
    return (double)widest / (double)count;
}

pf_score pf_score_pairs(const double *predicted, const double *recorded, size_t count)
{
    if (!count)
        return (pf_score){0, NAN, NAN, NAN};
    g_autofree double *ratios = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        ratios[i] = predicted[i] / recorded[i];
    pf_score score = {.count = count, .bias = gsl_stats_median(ratios, 1, count)};
    for (size_t i = 0; i < count; i++)
        ratios[i] = fabs(ratios[i] - 1);
    score.median_error = gsl_stats_median(ratios, 1, count);
    score.ks_distance = ks_distance(predicted, recorded, count);
    return score;
}
