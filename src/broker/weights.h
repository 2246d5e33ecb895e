/* The weights of goodness: a linear program under the operator's policy. */
#ifndef PF_BROKER_WEIGHTS_H
#define PF_BROKER_WEIGHTS_H

#include "base/options/option.h"

typedef enum pf_parameter {
    PF_TRR,
    PF_TRW,
    PF_CP,
    PF_WL,
    PF_R,
    PF_LAT,
    PF_PARAMETERS
} pf_parameter;

/* Names what is malformed, or the fewest constraints that cannot hold together. */
int pf_weights_check(const pf_settings *policy, pf_error *err);
/* Those that sum to 1 and give the most of `gains`, under a policy that has passed the check. */
void pf_weights_solve(const pf_settings *policy, const double *gains, double *weights);

#endif
