/* Which law describes a sample, and how well. */
#ifndef PF_ESTIMATE_LAW_FIT_H
#define PF_ESTIMATE_LAW_FIT_H

#include <glib.h>
#include <stdbool.h>

enum { PF_CANDIDATE_LAWS = 5, PF_MOST_PARAMETERS = 3 };

typedef struct pf_law_parameter {
    const char *key; /* NULL after the last */
    double value;
    bool has_unit; /* that of the sample */
} pf_law_parameter;

typedef struct pf_fitted_law {
    const char *name; /* as a scenario spells it */
    pf_law_parameter parameters[PF_MOST_PARAMETERS + 1];
    double ks_distance; /* NAN if it could not be fitted */
} pf_fitted_law;

typedef struct pf_law_fit {
    pf_fitted_law candidates[PF_CANDIDATE_LAWS];
    const pf_fitted_law *best; /* among those; NULL if none fits */
} pf_law_fit;

/* `values` are sorted, and none is negative. */
void pf_fit_laws(pf_law_fit *fit, const double *values, size_t count);

/* The sample in at most `most` points with their weights, and with its mean. */
void pf_condense(const double *values, size_t count, size_t most, GArray *points, GArray *weights);

#endif
