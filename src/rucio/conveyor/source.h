/* Which replica to read. A policy only ranks: what is allowed and reachable is not its business.
 * A policy is one file in sources/, and one registry row. */
#ifndef PF_RUCIO_CONVEYOR_SOURCE_H
#define PF_RUCIO_CONVEYOR_SOURCE_H

#include "base/options/option.h"

typedef struct pf_source_facts {
    unsigned failures; /* of this source, for this request */
    bool is_tape;
    double distance;
    unsigned hops;
    double latency_s;
    double load;          /* transfers from it, queued or active */
    double expected_rate; /* by the broker's forecast; or NAN */
} pf_source_facts;

/* Lowest first; each key breaks ties of those before it. Chance decides the rest. */
typedef struct pf_source_rank {
    double keys[4];
} pf_source_rank;

typedef struct pf_source_policy {
    pf_table table;
    pf_source_rank (*rank)(const pf_source_facts *source);
} pf_source_policy;

/* Its variants are the policies. */
extern const pf_table pf_source_table;
extern const pf_source_policy pf_source_by_distance, pf_source_by_latency, pf_source_by_load,
    pf_source_by_forecast;

/* Rucio's source_ranking_strategies: the criteria of the policy "rucio", in their order. */
typedef struct pf_ranking {
    double (*criteria[4])(const pf_source_facts *source);
} pf_ranking;

/* Rucio's default if there are no names. An unknown one is an error. */
pf_ranking pf_ranking_read(const pf_settings *names, pf_error *err);
pf_source_rank pf_ranking_apply(const pf_ranking *ranking, const pf_source_facts *source);

int pf_source_rank_compare(const pf_source_rank *a, const pf_source_rank *b);

/* The other policies put this first, as Rucio's default does: a disk fails twice before a tape is
 * tried. */
static inline double pf_source_handicap(const pf_source_facts *source)
{
    return 2.0 * source->failures + (source->is_tape ? 3 : 0);
}

#endif
