#include "rucio/conveyor/source.h"

static const pf_table *const policies[] = {&pf_source_by_distance.table,
                                           &pf_source_by_latency.table, &pf_source_by_load.table,
                                           &pf_source_by_forecast.table, NULL};

const pf_table pf_source_table = {
    .selector = "policy", .variants = policies, .default_variant = "rucio", .shorthand = "policy"};

int pf_source_rank_compare(const pf_source_rank *a, const pf_source_rank *b)
{
    for (size_t i = 0; i < G_N_ELEMENTS(a->keys); i++)
        if (a->keys[i] != b->keys[i])
            return a->keys[i] < b->keys[i] ? -1 : 1;
    return 0;
}
