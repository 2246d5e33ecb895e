/* A quantity that may vary: a constant, or a named law with limits. */
#ifndef PF_BASE_CHANCE_DISTRIBUTION_H
#define PF_BASE_CHANCE_DISTRIBUTION_H

#include "base/chance/random.h"
#include "base/options/option.h"

typedef struct pf_law pf_law;
typedef struct pf_limits pf_limits;

/* {.constant = x} always gives x. */
typedef struct pf_distribution {
    const pf_law *law;
    const void *parameters;
    const pf_limits *limits;
    double constant;
    double min;
    double max;
} pf_distribution;

extern const pf_table pf_distribution_table;

/* From a sound section of pf_distribution_table. No draw will exceed `limit`. */
pf_distribution pf_distribution_from(const pf_section *section, double limit);
/* Never negative. A constant leaves the stream untouched. */
double pf_distribution_draw(const pf_distribution *distribution, pf_random *random);
/* Estimated from a thousand draws of a stream of its own: good for limits and progress bars. */
double pf_distribution_mean(const pf_distribution *distribution);
bool pf_distribution_can_be_zero(const pf_distribution *distribution);

#endif
