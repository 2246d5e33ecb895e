/* What a site gives up for a file that its job wants. A strategy is one file in replication/, and
 * one registry row. They are OptorSim's. */
#ifndef PF_COMPUTE_REPLICATION_H
#define PF_COMPUTE_REPLICATION_H

#include "base/chance/random.h"
#include "catalog/catalog.h"

/* A read by the site's jobs, or a copy that it served. */
typedef struct pf_past_access {
    double time_s;
    uint32_t serial; /* of the file */
    int64_t index;   /* files of near indices have like contents */
} pf_past_access;

/* A replica that could go, or the newcomer. */
typedef struct pf_victim {
    pf_id replica;
    int64_t index;
    unsigned accesses; /* in the history */
    double last_s;     /* of those; minus infinity if there are none */
} pf_victim;

typedef struct pf_replication {
    pf_table table;
    /* The lowest goes first, and a tie is broken at random. `rival` is the newcomer, and then the
     * last victim. `history` holds pf_past_access, oldest first. NULL if it never copies. */
    double (*rank)(const pf_victim *candidate, const pf_victim *rival, const GArray *history);
    /* The newcomer must be worth more than its victims together. NULL if it always is. */
    double (*worth)(int64_t index, const GArray *history);
} pf_replication;

extern const pf_replication pf_no_replication, pf_lru_replication, pf_lfu_replication,
    pf_binomial_replication, pf_zipf_replication;

#endif
