#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return file->reads;
}

const pf_eviction_policy pf_evict_lfu = {
    .table = {.name = "lfu", .help = "Evicts the file that was read least often since it came."},
    PF_RANKED(rank)};
