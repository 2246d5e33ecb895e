#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    (void)catalog;
    return pf_tombstone(replica);
}

const pf_eviction_policy pf_evict_by_tombstone = {
    {.name = "tombstone", .help = "Rucio's order: the oldest tombstone first."}, rank};
