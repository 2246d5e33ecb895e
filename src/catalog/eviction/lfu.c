#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    (void)catalog;
    return replica->reads;
}

const pf_eviction_policy pf_evict_lfu = {
    {.name = "lfu", .help = "The replica that was read least often."}, rank};
