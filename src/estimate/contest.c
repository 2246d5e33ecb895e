#include "estimate/contest.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* The root keeps a few wild rows from deciding, as they do not decide a median either. */
void pf_contest_add(pf_contest *contest, double holder_error, double challenger_error)
{
    size_t stretch = contest->added++ * PF_STRETCHES / contest->rows;
    contest->gains[stretch] += sqrt(fabs(holder_error)) - sqrt(fabs(challenger_error));
    contest->counts[stretch]++;
}

double pf_contest_lead(const pf_contest *contest, double standard_errors)
{
    double means[PF_STRETCHES];
    size_t count = 0;
    for (size_t i = 0; i < PF_STRETCHES; i++)
        if (contest->counts[i] > 0)
            means[count++] = contest->gains[i] / contest->counts[i];
    if (count < 2)
        return 0;
    return gsl_stats_mean(means, 1, count) -
           standard_errors * gsl_stats_sd(means, 1, count) / sqrt((double)count);
}
