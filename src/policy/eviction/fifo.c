#include "policy/eviction.h"

static double rank(const pf_resident *file, const pf_eviction_place *place)
{
    (void)place;
    return file->created_s;
}

const pf_eviction_policy pf_evict_fifo = {
    .table = {.name = "fifo", .help = "Evicts the file that came first."}, PF_RANKED(rank)};
