#include "compute/access_pattern.h"

static int64_t next_in_order(pf_access_pattern *pattern, pf_read_progress at)
{
    (void)pattern;
    return at.done;
}

static int64_t next_at_random(pf_access_pattern *pattern, pf_read_progress at)
{
    return (int64_t)pf_random_below(&pattern->random, (uint64_t)at.count);
}

const pf_access_order pf_sequential_order_of_reads = {
    {.name = "sequential", .help = "Each once, first to last."}, next_in_order};
const pf_access_order pf_uniform_order_of_reads = {{.name = "random", .help = "Any, each time."},
                                                   next_at_random};

const pf_table pf_access_pattern_table = {
    .selector = "pattern", .default_variant = "sequential", .shorthand = "pattern"};

pf_access_pattern pf_access_pattern_make(const pf_section *config, pf_random random)
{
    double shared_draw = pf_random_uniform(&random);
    return (pf_access_pattern){config, random, shared_draw};
}

uint32_t pf_access_pattern_next(pf_access_pattern *pattern, uint32_t count, uint32_t done,
                                uint32_t previous)
{
    int64_t position = PF_VARIANT(pattern->config, pf_access_order)
                           ->next(pattern, (pf_read_progress){count, done, previous}) %
                       count;
    return (uint32_t)(position < 0 ? position + count : position);
}
