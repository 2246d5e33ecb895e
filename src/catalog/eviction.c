#include "catalog/eviction.h"

static const pf_table *const policies[] = {&pf_evict_by_tombstone.table,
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
