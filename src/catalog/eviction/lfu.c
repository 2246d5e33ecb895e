#include "catalog/eviction.h"

static double rank(const pf_replica *replica, int64_t bytes)
{
    (void)bytes;
    return replica->reads;
}

const pf_eviction_policy pf_evict_lfu = {
    {.name = "lfu", .help = "The replica that was read least often."}, rank};
