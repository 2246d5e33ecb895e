#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    return -(double)pf_file_at(catalog, replica->file)->bytes;
}

const pf_eviction_policy pf_evict_largest = {{.name = "largest", .help = "The largest replica."},
                                             rank};
