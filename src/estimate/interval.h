/* What a few runs say about their mean. */
#ifndef PF_ESTIMATE_INTERVAL_H
#define PF_ESTIMATE_INTERVAL_H

#include <stddef.h>

typedef struct pf_interval {
    size_t count;
    double mean;      /* NAN without values */
    double deviation; /* of single values; NAN with fewer than two */
    double reach;     /* half the 95% interval of the mean, by Student's t; likewise */
} pf_interval;

pf_interval pf_interval_of(const double *values, size_t count);
/* The reach for a mean of so many values with this deviation. */
double pf_interval_reach(double deviation, double count);
/* Half the 95% interval of the difference of two means, by Welch's t. A single value is taken to
 * vary as the other side's do. NAN if both are single. */
double pf_difference_reach(const pf_interval *first, const pf_interval *second);

#endif
