#include "baselines/optorsim/history.h"

static double rank(const pf_victim *candidate, const pf_victim *rival, const GArray *history)
{
    (void)rival, (void)history;
    return candidate->last_s;
}

const pf_replication pf_lru_replication = {
    .table = {.name = "lru",
              .help = "Evicts a random file that the history lacks, or else the least recent."},
    .rank = rank};
