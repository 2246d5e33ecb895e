#include "rucio/conveyor/source.h"

const pf_table pf_source_table = {
    .selector = "policy", .default_variant = "rucio", .shorthand = "policy"};

int pf_source_rank_compare(const pf_source_rank *a, const pf_source_rank *b)
{
    for (size_t i = 0; i < G_N_ELEMENTS(a->keys); i++)
        if (a->keys[i] != b->keys[i])
            return a->keys[i] < b->keys[i] ? -1 : 1;
    return 0;
}
