#include "compute/access_pattern.h"

#include <gsl/gsl_randist.h>
#include <math.h>

typedef struct zipf_options {
    double shape;
} zipf_options;

static int64_t next_in_order(pf_access_pattern *pattern, pf_read_progress at)
{
    (void)pattern;
    return at.done;
}

static int64_t next_at_random(pf_access_pattern *pattern, pf_read_progress at)
{
    return (int64_t)pf_random_below(&pattern->random, (uint64_t)at.count);
}

static int64_t walk(const pf_access_pattern *pattern, pf_read_progress at, double step)
{
    return at.done ? at.previous + (int64_t)step
                   : (int64_t)(pattern->walk_start * (double)at.count);
}

static int64_t next_by_one(pf_access_pattern *pattern, pf_read_progress at)
{
    return walk(pattern, at, pf_random_below(&pattern->random, 2) ? 1 : -1);
}

static int64_t next_by_gauss(pf_access_pattern *pattern, pf_read_progress at)
{
    gsl_rng rng = pf_random_as_gsl(&pattern->random);
    return walk(pattern, at, gsl_ran_gaussian(&rng, (double)at.count / 2));
}

/* U^(-1/shape) below the count, drawn at once where OptorSim draws until it is. */
static int64_t next_by_zipf(pf_access_pattern *pattern, pf_read_progress at)
{
    double shape = ((const zipf_options *)pattern->config->variant_values)->shape;
    double range = -expm1(-shape * log((double)at.count));
    return (int64_t)exp(-log1p(-range * pf_random_uniform(&pattern->random)) / shape) - 1;
}

static const pf_option zipf_rows[] = {{PF_KEY(zipf_options, shape, PF_OPT_QUANTITY),
                                       .positive = true, .max = 100, .fallback = "0.85",
                                       .help = "The higher, the more it favours the first."},
                                      {0}};

const pf_access_order pf_sequential_order_of_reads = {
    {.name = "sequential", .help = "Each once, first to last."}, next_in_order};
const pf_access_order pf_uniform_order_of_reads = {{.name = "random", .help = "Any, each time."},
                                                   next_at_random};
const pf_access_order pf_unitary_order_of_reads = {
    {.name = "unitary_walk", .help = "A neighbour of the one before, round the ends."},
    next_by_one};
const pf_access_order pf_gaussian_order_of_reads = {
    {.name = "gaussian_walk", .help = "A normal step from it, with half the count as deviation."},
    next_by_gauss};
const pf_access_order pf_zipf_order_of_reads = {
    {.name = "zipf",
     .help = "Early ones more often. As in OptorSim, never the last of several.",
     .options = zipf_rows,
     .size = sizeof(zipf_options)},
    next_by_zipf};

const pf_table pf_access_pattern_table = {
    .selector = "pattern", .default_variant = "sequential", .shorthand = "pattern"};

pf_access_pattern pf_access_pattern_make(const pf_section *config, pf_random random)
{
    double walk_start = pf_random_uniform(&random);
    return (pf_access_pattern){config, random, walk_start};
}

uint32_t pf_access_pattern_next(pf_access_pattern *pattern, uint32_t count, uint32_t done,
                                uint32_t previous)
{
    int64_t position = PF_VARIANT(pattern->config, pf_access_order)
                           ->next(pattern, (pf_read_progress){count, done, previous}) %
                       count;
    return (uint32_t)(position < 0 ? position + count : position);
}
