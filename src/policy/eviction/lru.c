#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return file->used_s;
}

const pf_eviction_policy pf_evict_lru = {
    .table = {.name = "lru", .help = "Evicts the file that has gone unread for longest."},
    PF_RANKED(rank)};
