#include "estimate/interval.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double student(double freedom)
{
    return gsl_cdf_tdist_Pinv(0.975, freedom);
}

double pf_interval_reach(double deviation, double count)
{
    return count > 1 ? student(count - 1) * deviation / sqrt(count) : NAN;
}

pf_interval pf_interval_of(const double *values, size_t count)
{
    double deviation = count > 1 ? gsl_stats_sd(values, 1, count) : NAN;
    return (pf_interval){count, count ? gsl_stats_mean(values, 1, count) : NAN, deviation,
                         pf_interval_reach(deviation, (double)count)};
}

double pf_difference_reach(const pf_interval *first, const pf_interval *second)
{
    if (first->count < second->count)
        return pf_difference_reach(second, first);
    if (first->count < 2 || !second->count)
        return NAN;
    double m = (double)first->count, n = (double)second->count;
    if (second->count == 1)
        return student(m - 1) * first->deviation * sqrt(1 / m + 1);
    double a = first->deviation * first->deviation / m;
    double b = second->deviation * second->deviation / n;
    if (!(a + b > 0) || isinf(a + b))
        return a + b;
    double share = a / (a + b);
    return student(1 / (share * share / (m - 1) + (1 - share) * (1 - share) / (n - 1))) *
           sqrt(a + b);
}
