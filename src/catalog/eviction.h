/* Which replicas the reaper takes first. A policy only ranks: what may be deleted at all, and how
 * much, is not its business. A policy is one file in eviction/, and one registry row. */
#ifndef PF_CATALOG_EVICTION_H
#define PF_CATALOG_EVICTION_H

#include "catalog/catalog.h"

struct pf_eviction_policy {
    pf_table table;
    /* Lowest goes first; on a tie, the replica that changed or was read longest ago. It is asked
     * again after each read. */
    double (*rank)(const pf_catalog *catalog, const pf_replica *replica);
};

/* Its variants are the policies. */
extern const pf_table pf_eviction_table;
extern const pf_eviction_policy pf_evict_by_tombstone, pf_evict_lru, pf_evict_lfu, pf_evict_fifo,
    pf_evict_largest, pf_evict_unpopular;

#endif
