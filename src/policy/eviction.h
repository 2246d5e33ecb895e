/* Which file goes when a place needs room. The places are an element's reaper, the cache of the
 * sites on it, a carousel's cold tier and a tape library's buffer. A policy only chooses: whether a
 * file may go, and how many must, is the place's business.
 *
 * A policy is one file in eviction/, and one registry row. */
#ifndef PF_POLICY_EVICTION_H
#define PF_POLICY_EVICTION_H

#include "base/chance/random.h"
#include "base/containers/heap.h"
#include "base/containers/pool.h"
#include "base/options/option.h"

typedef struct pf_eviction_policy pf_eviction_policy;

/* A file that a place holds. */
typedef struct pf_resident {
    pf_id id;        /* in that place, until it is removed; PF_NONE for a newcomer */
    pf_id file;      /* in the catalogue */
    uint32_t serial; /* the same when the file comes back, and never another's */
    int64_t bytes;
    double created_s;
    double used_s; /* of its last read, or else of its creation */
    double tombstone_s;
    uint32_t reads;
    uint32_t popularity; /* that jobs gave it; else 0 */

    /* Only for the ranking: */
    uint32_t order;     /* among equals, the lowest goes first */
    pf_heap_node *node; /* lent by the place, so that a file needs no record of the policy's */
} pf_resident;

/* It outlives the state that a policy makes for it. */
typedef struct pf_eviction_place {
    const pf_eviction_policy *policy;
    const void *options;           /* as the policy's table describes them */
    const int64_t *capacity_bytes; /* which an operator may change */
    pf_random random;
} pf_eviction_place;

typedef enum pf_departure {
    PF_AS_VICTIM,
    PF_OTHERWISE, /* it was purged, lost or evicted by another place */
    PF_SET_ASIDE  /* it was named while it could not go, and is inserted again when it can */
} pf_departure;

struct pf_eviction_policy {
    pf_table table;
    /* Makes the state for one place. */
    void *(*open)(pf_eviction_place *place);
    void (*close)(void *state);
    void (*insert)(void *state, const pf_resident *file);
    /* A hit: the read that brought the file is none. May be NULL. */
    void (*access)(void *state, const pf_resident *file);
    /* Of a file that is set aside, it gets only the id. May be NULL if it never names a file that
     * has gone, or that may not go. */
    void (*remove)(void *state, const pf_resident *file, pf_departure why);
    /* The id of a file that it has. It is asked only while one of them may go. `newcomer` needs the
     * room, and is NULL for the reaper. */
    pf_id (*victim)(void *state, const pf_resident *newcomer);
    /* Whether the newcomer is worth freeing so much. It is asked before any victim, where a copy
     * is optional: in a site's cache and a cold tier. May be NULL. */
    bool (*admit)(void *state, const pf_resident *newcomer, int64_t bytes);
    /* See PF_RANKED; else NULL. */
    double (*rank)(const pf_resident *file, const pf_eviction_place *place);
};

/* The kind that rses.N.eviction chooses from, and its default. */
extern const pf_table pf_eviction_table;
extern const pf_eviction_policy pf_evict_by_tombstone, pf_evict_unpopular;

/* False while the file is locked, in use or being written, or is a last copy that must stay. A
 * policy need not ask: it does so to pass a file over without having it set aside. */
bool pf_place_may_evict(const pf_eviction_place *place, pf_id id);

/* The hooks of a policy that evicts the lowest rank, which follows from a file's facts alone. Such
 * a policy remembers nothing. So it is shown a file only while that may go, and anew after each
 * change, and the locked replicas of a grid cost it neither time nor memory. */
#define PF_RANKED(function)                                                                        \
    .open = pf_ranking_open, .close = pf_ranking_close, .insert = pf_ranking_insert,               \
    .remove = pf_ranking_remove, .victim = pf_ranking_victim, .rank = (function)

void *pf_ranking_open(pf_eviction_place *place);
void pf_ranking_close(void *state);
void pf_ranking_insert(void *state, const pf_resident *file);
void pf_ranking_remove(void *state, const pf_resident *file, pf_departure why);
pf_id pf_ranking_victim(void *state, const pf_resident *newcomer);

#endif
