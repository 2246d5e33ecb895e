#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return file->popularity * 0x1p32 - file->created_s;
}

const pf_eviction_policy pf_evict_unpopular = {
    .table = {.name = "popularity",
              .help = "Evicts the file with the lowest popularity that jobs gave it; among equals, "
                      "the one that came last."},
    PF_RANKED(rank)};
