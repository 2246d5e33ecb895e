#include "baselines/optorsim/history.h"

static double rank(const pf_victim *candidate, const pf_victim *rival, const GArray *history)
{
    (void)rival, (void)history;
    return candidate->accesses;
}

const pf_replication pf_lfu_replication = {
    .table = {.name = "lfu", .help = "Evicts the file that the history has least often."},
    .rank = rank};
