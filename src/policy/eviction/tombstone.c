#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return file->tombstone_s;
}

const pf_eviction_policy pf_evict_by_tombstone = {
    .table = {.name = "tombstone",
              .help = "Rucio's order: the oldest tombstone first. A tape's buffer then evicts as "
                      "under lru, and a site's cache by its staging.strategy."},
    PF_RANKED(rank)};
