/* The laws that a distribution can follow. Private to base/. */
#ifndef PF_BASE_CHANCE_LAW_H
#define PF_BASE_CHANCE_LAW_H

#include "base/chance/distribution.h"
#include "base/options/registry.h"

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

void pf_laws_register(pf_registry *registry);

#endif
