/* OptorSim's access cost, and what others must know of its choice by that. */
#ifndef PF_POLICY_SOURCE_CHEAPEST_H
#define PF_POLICY_SOURCE_CHEAPEST_H

#include "policy/source.h"

#include <math.h>

/* A route that is down may come back, so it is dear, and not impossible. */
static inline double pf_access_cost_s(double bytes, double rate)
{
    return bytes / fmax(rate, 1);
}

/* By the rank that "cheapest" gave it: whether it tied with the cheapest before it, and lost. */
bool pf_source_has_lost_toss(const pf_source_rank *rank);

#endif
