#include "catalog/eviction.h"

static double rank(const pf_replica *replica, int64_t bytes)
{
    (void)replica;
    return -(double)bytes;
}

const pf_eviction_policy pf_evict_largest = {{.name = "largest", .help = "The largest replica."},
                                             rank};
