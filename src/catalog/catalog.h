/* What data there is, where it lies and who wants it there, as Rucio keeps it.
 * Pure state: it does no I/O and lets no time pass. It tells listeners when there is work.
 *
 * Each module uses only those before it:
 *   catalog, account, rse, expression, did, family, victims, replica,
 *   rules/ (state, lock, request, selector, placement, rule), content, removal */
#ifndef PF_CATALOG_CATALOG_H
#define PF_CATALOG_CATALOG_H

#include "base/chance/random.h"
#include "base/containers/id_queue.h"
#include "base/containers/names.h"
#include "base/containers/side_table.h"
#include "catalog/records.h"

/* Each comes with the id of the record that it names. */
typedef enum pf_event {
    PF_COLLECTION_ADDED,
    PF_COLLECTION_EXPIRY_SET,
    PF_CONTENT_CHANGED, /* no id: the evaluator has work */
    PF_USAGE_CHANGED,   /* no id: the abacus has work */
    PF_RULE_CHANGED,    /* it is new, or has a new state or lifetime */
    PF_RULE_LEAVING,
    PF_REQUEST_ADDED,
    PF_REQUEST_CANCELLED,
    PF_REPLICA_REGISTERED, /* it came without a request */
    PF_REPLICA_ARRIVED,
    PF_REPLICA_FAILED,   /* its request was given up or cancelled */
    PF_REPLICA_STORED,   /* on a metered element: its data is there now */
    PF_REPLICA_DROPPED,  /* and is no longer */
    PF_REPLICA_UNPINNED, /* on an element that tells_of_pins: one of them is gone */
    PF_REPLICA_READ,     /* on an element that is_cache, before it is announced as changed */
    PF_REPLICA_CHANGED,  /* likewise: in its state, pins or locks, or in being the last copy */
    PF_REPLICA_LOST,
    PF_REPLICA_REAPING,
    PF_FILE_LEAVING,
    PF_RSE_NEEDS_REAPER, /* its space, tombstones or limits changed */
    PF_RSE_RIGHTS_CHANGED,
    PF_EVENTS
} pf_event;

/* Of "scope:name". */
typedef enum pf_name_part { PF_SCOPE, PF_OWN_NAME, PF_NAME_PARTS } pf_name_part;

typedef struct pf_request_counts {
    int64_t created; /* as in Rucio, a retry counts as a new request */
    int64_t retried;
    int64_t done;
    int64_t failed;
    int64_t cancelled;
} pf_request_counts;

typedef struct pf_catalog {
    GPtrArray *rses; /* by id, from 1 */
    pf_names *rse_names;
    uint32_t listed_rses; /* those with the lowest ids, which rules can use */
    uint64_t rse_version; /* rises when an expression may give another answer */
    GHashTable *rse_sets;
    GHashTable *holders; /* attribute to a GArray of the listed elements that have it */
    GPtrArray *accounts; /* by id; 0 is the administrator "root" */

    pf_pool files, collections, replicas, locks, rules, requests;
    pf_side_table file_ties;
    pf_side_table popularities; /* uint16_t by file */
    uint32_t files_created, collections_created, rules_created;
    GHashTable *dids_by_name;
    GHashTable *file_names;
    GHashTable *more_parents; /* file to a GArray of datasets */
    GHashTable *first_rules;  /* data identifier to rule */
    GHashTable *stuck_since;  /* lock to pf_moment */

    GStringChunk *texts;

    pf_id_queue evaluations; /* collections with new children; and rules, with suspects */
    pf_id_queue injections;
    pf_heap expiring_rules, expiring_collections, stuck_rules;
    pf_request_counts request_counts;
    uint32_t rules_stuck;
    int64_t files_lost;
    int64_t datasets_left_loose;  /* by a container that refused them at their birth */
    int64_t locks_detached_unmet; /* released, since their file left the rule before it arrived */
    uint32_t updates;             /* orders replicas that are otherwise equal */
    bool usage_has_changed;
    bool access_moves_tombstone;
    bool tells_of_last_copies;

    /* Multiplies the weight of a rule's candidate. May be NULL. */
    double (*weigh_rse)(void *weigher, pf_id rse);
    void *weigher;
    /* Whether an element is in an outage. May be NULL. */
    bool (*is_down)(const void *storages, pf_id rse);
    const void *storages;

    uint64_t seed;
    pf_random random;
    const double *now_s;
    GArray *listeners[PF_EVENTS];
    GHashTable *name_listeners[PF_NAME_PARTS]; /* prefix to a GArray of them */
} pf_catalog;

/* It reads the time from `now_s`. */
pf_catalog *pf_catalog_new(const double *now_s, uint64_t seed);
void pf_catalog_free(pf_catalog *catalog);

/* A listener may read the catalogue, but changes no more than pins and space. */
typedef void (*pf_listener)(void *context, pf_id id);
void pf_catalog_listen(pf_catalog *catalog, pf_event event, pf_listener listener, void *context);
/* Every site of a grid may listen. These two spare each what concerns only the others. */
/* For one of the PF_REPLICA_ events, on that element. */
void pf_rse_listen(pf_rse *rse, pf_event event, pf_listener listener, void *context);
/* For PF_COLLECTION_ADDED, where that part of the name may start with `prefix`. */
void pf_catalog_listen_for_names(pf_catalog *catalog, pf_name_part part, const char *prefix,
                                 pf_listener listener, void *context);
void pf_catalog_announce(const pf_catalog *catalog, pf_event event, pf_id id);

/* Checks that space, locks, quotas and requests add up. A fault is ours, not the user's. */
int pf_catalog_audit(const pf_catalog *catalog, pf_error *err);

/* Rucio's exceptions. A call that is refused changes nothing. */
typedef enum pf_refusal {
    PF_ACCEPTED,
    PF_UNSUPPORTED_OPERATION,
    PF_DID_NOT_FOUND,
    PF_DID_EXISTS,
    PF_FILE_EXISTS,
    PF_DUPLICATE_CONTENT,
    PF_INVALID_VALUE,
    PF_INVALID_EXPRESSION,
    PF_INVALID_SOURCE_EXPRESSION,
    PF_WRITE_BLOCKED,
    PF_INVALID_WEIGHT,
    PF_TOO_FEW_RSES,
    PF_OVER_ACCOUNT_LIMIT,
    PF_RSE_OVER_QUOTA,
    PF_DUPLICATE_RULE,
    PF_RULE_NOT_FOUND,
    PF_RSE_FULL,
    /* These are no exceptions, but calls that did less than they say. */
    PF_NOTHING_TO_CHANGE,
    PF_SIZE_KEPT
} pf_refusal;

/* Rucio's name, a colon, and what it means. */
const char *pf_refusal_text(pf_refusal refusal);

pf_moment pf_moment_of(double time_s);
/* The epoch is before the start of the run. */
static inline double pf_moment_seconds(pf_moment moment)
{
    return (double)moment - 2;
}

static inline pf_rse *pf_rse_at(const pf_catalog *catalog, pf_id id)
{
    return catalog->rses->pdata[id];
}

static inline uint32_t pf_rse_count(const pf_catalog *catalog)
{
    return catalog->rses->len - 1;
}

static inline pf_account *pf_account_at(const pf_catalog *catalog, pf_id id)
{
    return catalog->accounts->pdata[id];
}

static inline pf_file *pf_file_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->files, id);
}

/* Has the processor fetch records that will soon be read. Either id may be PF_NONE. */
static inline void pf_catalog_fetch_ahead(const pf_catalog *catalog, pf_id file, pf_id replica)
{
    if (file) {
        __builtin_prefetch(pf_pool_at(&catalog->files, file));
        __builtin_prefetch(pf_side_table_find(&catalog->popularities, file));
    }
    if (replica)
        __builtin_prefetch(pf_pool_at(&catalog->replicas, replica));
}

static inline pf_file_ties pf_ties_of(const pf_catalog *catalog, pf_id file)
{
    const pf_file_ties *ties = pf_side_table_find(&catalog->file_ties, file);
    return ties ? *ties : (pf_file_ties){0};
}

static inline pf_file_ties *pf_ties_to_change(pf_catalog *catalog, pf_id file)
{
    return pf_side_table_at(&catalog->file_ties, file);
}

/* Takes its id or its data identifier. */
static inline pf_collection *pf_collection_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->collections, id & ~PF_COLLECTION_BIT);
}

static inline pf_replica *pf_replica_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->replicas, id);
}

static inline pf_lock *pf_lock_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->locks, id);
}

static inline pf_rule *pf_rule_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->rules, id);
}

static inline pf_request *pf_request_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->requests, id);
}

/* Loops over ids. The body must not remove the current one. */
#define PF_EACH_REPLICA(id, catalog, file)                                                         \
    for (pf_id(id) = pf_file_at(catalog, file)->first_replica; (id);                               \
         (id) = pf_replica_at(catalog, id)->next)
#define PF_EACH_LOCK(id, catalog, replica)                                                         \
    for (pf_id(id) = pf_first_lock(pf_replica_at(catalog, replica)); (id);                         \
         (id) = pf_lock_at(catalog, id)->next)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_catalog, pf_catalog_free)

#endif
