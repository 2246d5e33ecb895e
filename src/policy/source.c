#include "policy/source.h"

const pf_table pf_source_table = {
    .selector = "policy", .default_variant = "rucio", .shorthand = "policy"};
