/* OptorSim's replication strategies, as an eviction policy that also admits. Each goes by what its
 * site has read and served lately. A strategy is one file in replication/, and one row in
 * baselines/parts.c. */
#ifndef PF_BASELINES_OPTORSIM_HISTORY_H
#define PF_BASELINES_OPTORSIM_HISTORY_H

#include "compute/site.h"

/* A read by the site's jobs, or a copy that it served. */
typedef struct pf_past_access {
    double time_s;
    uint32_t serial; /* of the file */
    int64_t index;   /* files of near indices have like contents */
} pf_past_access;

/* A replica that could go, or the newcomer. */
typedef struct pf_victim {
    pf_id file;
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

typedef struct pf_history {
    pf_site *site;
    const pf_replication *strategy;
    double window_s;  /* how far it reaches back from the latest access */
    GArray *accesses; /* pf_past_access */
} pf_history;

void pf_history_add(pf_history *history, pf_id file);

/* For a site's cache. Its options are a pf_history. */
extern const pf_eviction_policy pf_evict_by_history;

#endif
