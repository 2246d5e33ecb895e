/* Which replica to read. A policy only ranks the candidates: what is allowed and reachable is not
 * its business. A policy is one file in source/, and one registry row. */
#ifndef PF_POLICY_SOURCE_H
#define PF_POLICY_SOURCE_H

#include "base/chance/random.h"
#include "base/containers/pool.h"
#include "base/options/option.h"

#define PF_MOST_HOPS 6

/* The facts that take work to find. Those that a policy does not ask for may be NAN. */
typedef enum pf_source_fact {
    PF_SOURCE_DISTANCE = 1,
    PF_SOURCE_LATENCY = 2,
    PF_SOURCE_LOAD = 4,
    PF_SOURCE_RATE = 8,
    PF_SOURCE_FORECAST = 16
} pf_source_fact;

typedef struct pf_source {
    pf_id rse;
    pf_id replica;             /* PF_NONE if the catalogue has none */
    pf_id stops[PF_MOST_HOPS]; /* the elements written, the destination last */
    unsigned hops;
    unsigned failures; /* of this source, for this request */
    bool is_tape;
    bool is_on_host;  /* of the destination */
    bool is_near;     /* the reader's own element, or a disk on that host */
    bool is_favoured; /* the reader puts it first, whatever its rank */
    double distance;  /* Rucio's, to the reader's own element; 0 if it has none */
    double latency_s;
    double load;          /* transfers from it, queued or active */
    double rate;          /* that one more transfer would get */
    double forecast_rate; /* the broker's; NAN if it does not watch the element */
} pf_source;

typedef struct pf_source_choice {
    pf_id file; /* PF_NONE if the catalogue has none */
    pf_id destination;
    double bytes;
    double blocks; /* that are asked for in turn, each at the cost of the latency */
    double now_s;
    const pf_source *candidates; /* the oldest replica first */
    size_t count;                /* at least 1 */
    pf_random *random;
} pf_source_choice;

/* Lowest first; each key breaks ties of those before it. Chance decides the rest. */
typedef struct pf_source_rank {
    double keys[4];
} pf_source_rank;

typedef struct pf_source_policy {
    pf_table table;
    unsigned needs; /* pf_source_fact */
    /* Makes the state of one place that uses it. If NULL, its options stand for the state, and
     * `close` is NULL too. */
    void *(*open)(const void *options);
    void (*close)(void *state);
    /* Sets a rank for each candidate. */
    void (*rank)(void *state, const pf_source_choice *choice, pf_source_rank *ranks);
    /* Tells which has come first, unless that one was favoured. May be NULL. */
    void (*on_choice)(void *state, const pf_source_choice *choice, const pf_source *source);
} pf_source_policy;

/* Its variants are the policies. */
extern const pf_table pf_source_table;
/* Those that some reader has as its default. */
extern const pf_source_policy pf_source_rucio, pf_source_cheapest, pf_source_nearest,
    pf_source_quickest, pf_source_oldest, pf_source_random;

/* The start of a row for the key "source_selection". */
#define PF_SOURCE_KEY(config, field)                                                               \
    .key = "source_selection", .offset = offsetof(config, field), .type = PF_OPT_SECTION,          \
    .table = &pf_source_table, .occasion = PF_ON_SOURCE_CHOICE

/* Most policies put this first, as Rucio's default does: a disk fails twice before a tape is
 * tried. */
static inline double pf_source_handicap(const pf_source *source)
{
    return 2.0 * source->failures + (source->is_tape ? 3 : 0);
}

#endif
