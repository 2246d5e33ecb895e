#include "catalog/did.h"
#include "catalog/eviction.h"

static double rank(const pf_catalog *catalog, const pf_replica *replica)
{
    return pf_file_popularity(catalog, replica->file) * 0x1p32 - replica->created;
}

const pf_eviction_policy pf_evict_unpopular = {
    {.name = "popularity",
     .help = "The file with the lowest popularity that jobs gave it; among equals, the newest "
             "replica."},
    rank};
