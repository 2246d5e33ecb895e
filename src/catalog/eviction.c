#include "catalog/eviction.h"

static const pf_table *policies[PF_MOST_EVICTIONS + 1] = {&pf_evict_by_tombstone.table,
                                                          &pf_evict_lru.table,
                                                          &pf_evict_lfu.table,
                                                          &pf_evict_fifo.table,
                                                          &pf_evict_largest.table,
                                                          &pf_evict_unpopular.table,
                                                          NULL};

const pf_table pf_eviction_table = {.selector = "policy",
                                    .variants = policies,
                                    .default_variant = "tombstone",
                                    .shorthand = "policy"};

bool pf_eviction_register(const pf_eviction_policy *policy)
{
    size_t count = 0;
    while (policies[count])
        count++;
    if (count < PF_MOST_EVICTIONS)
        policies[count] = &policy->table;
    return count < PF_MOST_EVICTIONS;
}
