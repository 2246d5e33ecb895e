/* Rucio's source_ranking_strategies. */
#ifndef PF_POLICY_SOURCE_RUCIO_H
#define PF_POLICY_SOURCE_RUCIO_H

#include "policy/source.h"

/* The criteria of the policy "rucio", in their order. Its state is one of these, or NULL for
 * Rucio's default. */
typedef struct pf_ranking {
    double (*criteria[4])(const pf_source *source);
} pf_ranking;

/* Rucio's default if there are no names. An unknown one is an error. */
pf_ranking pf_ranking_read(const pf_settings *names, pf_error *err);

#endif
