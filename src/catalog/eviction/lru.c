#include "catalog/eviction.h"

static double rank(const pf_replica *replica, int64_t bytes)
{
    (void)bytes;
    return MAX(replica->accessed, replica->created);
}

const pf_eviction_policy pf_evict_lru = {
    {.name = "lru", .help = "The replica that has gone unread for longest."}, rank};
