#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    (void)catalog;
    return replica->created;
}

const pf_eviction_policy pf_evict_fifo = {
    {.name = "fifo", .help = "The replica that was created first."}, rank};
