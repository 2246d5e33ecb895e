#include "policy/source.h"

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++)
        ranks[i] = (pf_source_rank){{pf_source_handicap(&choice->candidates[i]), (double)i}};
}

const pf_source_policy pf_source_oldest = {
    .table = {.name = "oldest", .help = "Fewest failures, then the replica that was made first."},

    .rank = rank};
