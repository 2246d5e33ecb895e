/* The laws that a distribution can follow. Private to base/. */
#ifndef PF_BASE_CHANCE_LAW_H
#define PF_BASE_CHANCE_LAW_H

#include "base/chance/distribution.h"

/* What becomes of a law's draw, in this order. A quantity is NAN if it was left out. */
struct pf_limits {
    double ceiling;
    double wrap;
    bool invert;
    double shift;
    double step;
    double min;
    double max;
};

struct pf_law {
    pf_table table;
    double (*draw)(const pf_distribution *distribution, gsl_rng *rng);
    bool (*reaches_zero)(const void *parameters); /* NULL if every draw is positive */
};

/* Ends with NULL. */
extern const pf_table *const pf_laws[];

#endif
