#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    (void)catalog;
    return MAX(replica->accessed, replica->created);
}

const pf_eviction_policy pf_evict_lru = {
    {.name = "lru", .help = "The replica that has gone unread for longest."}, rank};
