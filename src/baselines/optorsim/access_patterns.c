/* The orders in which OptorSim's jobs read their inputs. */
#include "compute/access_pattern.h"

#include <gsl/gsl_randist.h>
#include <math.h>

typedef struct zipf_options {
    double shape;
} zipf_options;

/* OptorSim's oddity: the walks of all jobs start at the same share of their inputs. */
static int64_t walk(const pf_access_pattern *pattern, pf_read_progress at, double step)
{
    return at.done ? at.previous + (int64_t)step
                   : (int64_t)(pattern->shared_draw * (double)at.count);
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
