#include "estimate/contest.h"

#include <math.h>

/* The root keeps a few wild rows from deciding, as they do not decide a median either. */
void pf_contest_add(pf_contest *contest, double holder_error, double challenger_error)
{
    double gain = sqrt(fabs(holder_error)) - sqrt(fabs(challenger_error));
    contest->count++;
    contest->sum += gain;
    contest->squares += gain * gain;
}

double pf_contest_lead(const pf_contest *contest, double standard_errors)
{
    double spread = sqrt(fmax(contest->squares - contest->sum * contest->sum / contest->count, 0));
    return (contest->sum - standard_errors * spread) / contest->count;
}
