#include "daemons/compute/replication.h"

static double rank(const pf_candidate *candidate, const pf_candidate *rival, const GArray *history)
{
    (void)rival, (void)history;
    return candidate->accesses;
}

const pf_replication pf_lfu_replication = {
    .table = {.name = "lfu", .help = "Evicts the file that the history has least often."},
    .rank = rank};
