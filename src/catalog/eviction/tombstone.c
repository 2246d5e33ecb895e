#include "catalog/eviction.h"

static double rank(const pf_replica *replica, int64_t bytes)
{
    (void)bytes;
    return replica->tombstone;
}

const pf_eviction_policy pf_evict_by_tombstone = {
    {.name = "tombstone", .help = "Rucio's order: the oldest tombstone first."}, rank};
