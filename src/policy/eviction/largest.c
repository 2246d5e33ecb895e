#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return -(double)file->bytes;
}

const pf_eviction_policy pf_evict_largest = {
    .table = {.name = "largest", .help = "Evicts the largest file."}, PF_RANKED(rank)};
