#include "catalog/eviction.h"

const pf_table pf_eviction_table = {
    .selector = "policy", .default_variant = "tombstone", .shorthand = "policy"};
