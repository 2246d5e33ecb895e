/* The catalogue's records. Read them freely; change them only through its functions.
 *
 * A grid has hundreds of millions of files, so these three are packed: a file takes 16 bytes, and
 * 12 more in a dataset; a replica 32; and a lock 16 and 4 in its rule. */
#ifndef PF_CATALOG_RECORDS_H
#define PF_CATALOG_RECORDS_H

#include "base/containers/heap.h"
#include "base/containers/pool.h"
#include "base/options/option.h"
#include "policy/evictor.h"

/* A replica holds its element's id in 16 bits. */
#define PF_MAX_RSES 65535
#define PF_MAX_CHILDREN (1U << 26)

/* A data identifier: the id of a file, or of a collection with this bit set. */
typedef pf_id pf_did;
#define PF_COLLECTION_BIT (1U << 31)

/* A time in whole seconds, as Rucio keeps them, shifted to make room for two special values. */
typedef uint32_t pf_moment;
#define PF_NEVER 0U
#define PF_EPOCH 1U

typedef enum pf_right { PF_MAY_READ, PF_MAY_WRITE, PF_MAY_DELETE, PF_RIGHTS } pf_right;

/* Why nothing was making room when data did not fit. */
typedef enum pf_blockage {
    PF_NOT_BLOCKED,
    PF_NOTHING_DELETABLE,
    PF_ABOVE_WATERMARK,
    PF_DELETION_OFF
} pf_blockage;

/* A storage element. */
typedef struct pf_rse {
    pf_id id;
    const char *name;
    pf_attributes attributes;
    bool is_tape;
    bool requires_staging;
    bool is_greedy;
    bool is_metered;
    bool tells_of_pins;
    bool is_cache; /* of some site, so it announces each read and change of a replica */
    unsigned denials[PF_RIGHTS];     /* reasons for which each right is withdrawn now */
    bool is_switched_off[PF_RIGHTS]; /* one such reason */
    const pf_eviction_policy *eviction;
    const void *eviction_options;

    int64_t capacity_bytes;
    int64_t min_free_bytes;  /* Rucio's MinFreeSpace */
    int64_t max_space_bytes; /* Rucio's MaxSpaceAvailable */
    int64_t used_bytes;      /* the next two, and the replicas that take space */
    int64_t untracked_bytes; /* data that the catalogue has no records of */
    int64_t incoming_bytes;  /* such data that is still on its way */
    double registered_bytes; /* of all its replicas, arrived or not */
    double counted_bytes;    /* the same, when the abacus last ran */
    uint32_t replicas;

    pf_heap ripening;    /* unlocked replicas by tombstone, until the reaper finds that past */
    pf_evictor *reaping; /* has them from then on, unless they are obsolete; NULL until then */
    GSList *evictors;    /* that one, and those of the other places here */

    GArray *listeners; /* NULL until it has one */

    int64_t open_requests;
    int64_t hits; /* reads by its users that it could serve */
    int64_t misses;
    int64_t unserved; /* reads that nobody could */
    double deleted_bytes;
    int64_t evictions;    /* deletions that made room, as opposed to purges */
    int64_t overflows;    /* times that data did not fit, and nothing was making room */
    pf_blockage blockage; /* the gravest reason among those */
} pf_rse;

/* Rules see only the elements of the scenario, not users' machines or a trace's endpoints. */
typedef struct pf_rse_set {
    const char *expression;
    GArray *ids;    /* pf_id, rising */
    bool *contains; /* by id, for listed elements */
    char *fault;    /* why the expression is malformed; or NULL */
    uint64_t version;
} pf_rse_set;

typedef struct pf_file {
    pf_id first_replica;
    uint32_t serial; /* stands for the name of a generated file; 0 in a free record or a stand-in */
    int64_t bytes;
} pf_file;

/* The rest of a file, which is all zero for a loose and generated one, and then takes no memory. */
typedef struct pf_file_ties {
    pf_id dataset;          /* one of its parents, or PF_NONE */
    uint32_t position : 26; /* among that one's children */
    bool is_named : 1;
    bool has_more_parents : 1;
    bool is_lost : 1;
    bool was_on_tape : 1; /* if not, no library need look for it when it goes */
} pf_file_ties;

typedef struct pf_collection {
    uint32_t serial;
    const char *name; /* NULL in a free record */
    GArray *children; /* pf_did, oldest first; PF_NONE where one has left */
    GArray *parents;  /* pf_id; NULL if it never had one */
    uint32_t live;    /* children that have not left */
    uint32_t first_live;
    uint32_t evaluated;       /* children from this position on are new to the rules */
    uint32_t rules_at_attach; /* how many rules had been made when its last child came */
    bool is_container;
    bool is_open;
    bool is_queued; /* for the evaluator */
    bool purges_replicas;
    bool is_makeshift; /* it only stands in for datasets that a dump does not name */
    pf_id account;
    const pf_attributes *metadata; /* may be NULL */
    double expires_s;
    pf_heap_node expiry;
} pf_collection;

/*  request ─▶ COPYING ──arrives──▶ AVAILABLE ──reaper──▶ BEING_DELETED ─▶ gone
 *               │  ▲                   │                      ▲
 *    fails or is▼  │ repaired          │ lost                 │ reaper
 *    cancelled UNAVAILABLE ◀───────────┘──────────────────────┘             */
typedef enum pf_replica_state {
    PF_REPLICA_GONE,
    PF_REPLICA_COPYING,
    PF_REPLICA_AVAILABLE,
    PF_REPLICA_UNAVAILABLE,
    PF_REPLICA_BEING_DELETED
} pf_replica_state;

typedef enum pf_origin {
    PF_FROM_UPLOAD,
    PF_FROM_RULE,
    PF_FROM_MULTIHOP,
    PF_FROM_CACHING,
    PF_ORIGINS
} pf_origin;

typedef struct pf_replica {
    pf_id next; /* of the same file */
    pf_id file;
    /* Read these two through the functions below. */
    union {
        pf_id locks;    /* the first, if is_locked */
        pf_moment mark; /* otherwise: its tombstone */
    };
    union {
        pf_id request;      /* if has_request */
        pf_heap_node place; /* otherwise: in the ripening, or lent to the reaper's evictor */
    };
    pf_moment created;
    pf_moment accessed;
    uint16_t rse;
    uint16_t reads;     /* stops at its maximum */
    uint32_t pins : 23; /* transfers that need it as a source */
    uint32_t state : 3;
    uint32_t origin : 2;
    bool is_locked : 1;
    bool takes_space : 1;
    bool has_request : 1;
    bool is_ripe : 1; /* the reaper's evictor may name it */
} pf_replica;

static inline pf_id pf_first_lock(const pf_replica *replica)
{
    return replica->is_locked ? replica->locks : PF_NONE;
}

static inline pf_moment pf_tombstone(const pf_replica *replica)
{
    return replica->is_locked ? PF_NEVER : replica->mark;
}

/* Whether nothing keeps it from being deleted, tombstones aside. */
static inline bool pf_replica_is_idle(const pf_replica *replica)
{
    return !replica->is_locked && !replica->pins && !replica->has_request &&
           (replica->state == PF_REPLICA_AVAILABLE || replica->state == PF_REPLICA_UNAVAILABLE);
}

typedef enum pf_lock_state {
    PF_LOCK_OK,
    PF_LOCK_REPLICATING,
    PF_LOCK_STUCK,
    PF_LOCK_STATES
} pf_lock_state;

typedef struct pf_lock {
    pf_id next; /* of the same replica */
    pf_id rule;
    pf_moment created;
    uint32_t position : 29; /* in its rule's replicas */
    uint32_t state : 2;
    bool was_repaired : 1;
} pf_lock;

typedef enum pf_grouping { PF_GROUP_DATASET, PF_GROUP_ALL, PF_GROUP_NONE } pf_grouping;

/*  INJECT ─▶ REPLICATING ◀──▶ OK
 *               │  ▲          ▲
 *               ▼  └─ repair ─┘
 *             STUCK ──14 days──▶ SUSPENDED                                   */
typedef enum pf_rule_state {
    PF_RULE_GONE,
    PF_RULE_INJECT,
    PF_RULE_REPLICATING,
    PF_RULE_OK,
    PF_RULE_STUCK,
    PF_RULE_SUSPENDED,
    PF_RULE_STATES
} pf_rule_state;

/* What a rule asks for. Its texts outlive the catalogue, or are its own. */
typedef struct pf_rule_terms {
    const char *label; /* may be NULL */
    const char *expression;
    const char *source_expression; /* may be NULL */
    const char *weight;            /* likewise */
    const char *activity;
    int64_t copies;
    pf_id account;
    pf_grouping grouping;
    double lifetime_s; /* infinite for none */
    uint8_t priority;
    bool is_locked;
    bool purges_replicas;
    bool is_asynchronous;
    bool seeks_room; /* it avoids elements whose capacity is too small, as an operator would */
} pf_rule_terms;

typedef enum pf_rule_end { PF_END_DELETED, PF_END_EXPIRED, PF_END_REPLACED } pf_rule_end;

typedef struct pf_rule {
    uint32_t serial;
    pf_rule_state state;
    pf_did did;
    pf_id next; /* on the same data identifier */
    pf_rule_terms terms;
    GArray *replicas; /* pf_id: where its locks are */
    GArray *suspects; /* files detached since the evaluator last ran; or NULL */
    uint32_t locks[PF_LOCK_STATES];
    const char *error; /* why it is stuck */
    bool was_stuck;
    bool is_leaving;
    bool was_refused; /* by its latest repair, which found no element for some file */
    pf_rule_end end;  /* what removes it, once that is known */
    double created_s;
    double completed_s;    /* when it last turned OK */
    double expires_s;      /* infinite for never */
    double first_repair_s; /* NAN unless the repairer has found it stuck since it last worked */
    pf_heap_node expiry;
    pf_heap_node idleness; /* among the stuck, by when it last changed */
} pf_rule;

/* Values of a request's outcome. The conveyor has more, for the ways to fail. */
enum { PF_DELIVERED = 0, PF_UNTRIED = UINT8_MAX };

/* The demand for one replica, through all its attempts. */
typedef struct pf_request {
    pf_id replica; /* PF_NONE once it is cancelled */
    pf_id account;
    const char *activity;
    const pf_rse_set *sources; /* NULL for any */
    void *job;                 /* the conveyor's */
    pf_moment created;
    uint16_t failed_sources[4]; /* the latest */
    uint8_t priority;
    uint8_t retries;
    uint8_t outcome; /* of its last attempt, until the finisher comes */
    bool is_hop;     /* for an intermediate copy */
} pf_request;

typedef struct pf_global_quota {
    const pf_rse_set *rses;
    double bytes;
} pf_global_quota;

typedef struct pf_account {
    const char *name;
    const char *vo;
    bool is_admin;
    bool has_sought_rules;
    /* By element id: */
    double *quota_bytes;
    uint64_t *locked_bytes;
    double *counted_bytes; /* locked_bytes when the abacus last ran; quotas go by this */
    GArray *global_quotas;
} pf_account;

#endif
