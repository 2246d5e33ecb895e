#include "base/chance/law.h"

#include <gsl/gsl_randist.h>
#include <math.h>

/* Each law reads the fields that its own options fill. */
typedef struct parameters {
    double value;
    double mean;
    double median;
    double spread;
    double exponent;
    double chance;
    double shape;
    double scale;
    pf_quantities values;
    pf_quantities weights;
} parameters;

#define PARAMETER(name, field, text)                                                               \
    .key = (name), .type = PF_OPT_QUANTITY, .offset = offsetof(parameters, field), .help = (text)
#define LAW(law_name, text, rows)                                                                  \
    .name = (law_name), .help = (text), .options = (rows), .size = sizeof(parameters)

static const parameters *of(const pf_distribution *distribution)
{
    return distribution->parameters;
}

static bool always(const void *given)
{
    (void)given;
    return true;
}

static double draw_fixed(const pf_distribution *distribution, gsl_rng *rng)
{
    (void)rng;
    return of(distribution)->value;
}

static bool value_is_zero(const void *given)
{
    return ((const parameters *)given)->value == 0;
}

static const pf_option fixed_options[] = {
    {PARAMETER("value", value, "The value."), .unit_of_draw = true, .required = true}, {0}};
static const pf_law fixed = {
    {LAW("fixed", "Always the same value.", fixed_options)}, draw_fixed, value_is_zero};

static double draw_uniform(const pf_distribution *distribution, gsl_rng *rng)
{
    return gsl_ran_flat(rng, distribution->min, distribution->max);
}

static void check_uniform(const pf_section *section, pf_error *err)
{
    const pf_limits *range = section->values;
    if (isnan(range->min) || isnan(range->max))
        pf_fail(err, "%s: a uniform distribution has two ends; give \"min\" and \"max\"",
                section->where);
}

static const pf_law uniform = {
    {LAW("uniform", "Any value from min to max, equally likely.", NULL), .check = check_uniform},
    draw_uniform,
    always};

static double draw_normal(const pf_distribution *distribution, gsl_rng *rng)
{
    return of(distribution)->mean + gsl_ran_gaussian_ziggurat(rng, of(distribution)->spread);
}

static const pf_option normal_options[] = {
    {PARAMETER("mean", mean, "The mean, before limits."), .unit_of_draw = true, .required = true},
    {PARAMETER("stddev", spread, "The standard deviation."), .unit_of_draw = true,
     .required = true},
    {0}};
static const pf_law normal = {
    {LAW("normal", "A bell curve. Negative draws become 0.", normal_options)}, draw_normal, always};

static double draw_exponential(const pf_distribution *distribution, gsl_rng *rng)
{
    return gsl_ran_exponential(rng, of(distribution)->mean);
}

static const pf_option exponential_options[] = {
    {PARAMETER("mean", mean, "The mean, before limits."), .unit_of_draw = true, .required = true,
     .positive = true},
    {0}};
static const pf_law exponential = {
    {LAW("exponential", "As an interval, it gives Poisson arrivals.", exponential_options)},
    draw_exponential,
    NULL};

static double draw_lognormal(const pf_distribution *distribution, gsl_rng *rng)
{
    const parameters *given = of(distribution);
    double sigma = given->spread;
    double mu = isnan(given->median) ? log(given->mean) - sigma * sigma / 2 : log(given->median);
    return exp(mu + gsl_ran_gaussian_ziggurat(rng, sigma));
}

static void check_lognormal(const pf_section *section, pf_error *err)
{
    const parameters *given = section->variant_values;
    if (!isnan(given->mean) == !isnan(given->median))
        pf_fail(err, "%s: a lognormal distribution takes \"mean\" or \"median\"; give exactly one",
                section->where);
}

static const pf_option lognormal_options[] = {
    {PARAMETER("mean", mean, "The mean. Give this or the median."), .unit_of_draw = true,
     .positive = true},
    {PARAMETER("median", median, "The median."), .unit_of_draw = true, .positive = true},
    {PARAMETER("sigma", spread, "The standard deviation of the natural logarithm."),
     .required = true, .max = 10},
    {0}};
static const pf_law lognormal = {
    {LAW("lognormal", "Its logarithm is normal. Suits file sizes and rates.", lognormal_options),
     .check = check_lognormal},
    draw_lognormal,
    NULL};

#define SHAPE_AND_SCALE                                                                            \
    {PARAMETER("shape", shape, "The shape; smaller gives a heavier tail."), .required = true,      \
     .positive = true},                                                                            \
    {                                                                                              \
        PARAMETER("scale", scale, "The scale."), .unit_of_draw = true, .required = true,           \
                                                 .positive = true                                  \
    }

static const pf_option shape_and_scale[] = {SHAPE_AND_SCALE, {0}};

static double draw_weibull(const pf_distribution *distribution, gsl_rng *rng)
{
    return gsl_ran_weibull(rng, of(distribution)->scale, of(distribution)->shape);
}

static const pf_law weibull = {
    {LAW("weibull", "P(X > x) = exp(-(x / scale) ^ shape).", shape_and_scale)}, draw_weibull, NULL};

static double draw_pareto(const pf_distribution *distribution, gsl_rng *rng)
{
    return gsl_ran_pareto(rng, of(distribution)->shape, of(distribution)->scale);
}

static const pf_law pareto = {
    {LAW("pareto", "P(X > x) = (scale / x) ^ shape, from scale upwards.", shape_and_scale)},
    draw_pareto,
    NULL};

static double total(const pf_quantities *list)
{
    double sum = 0;
    for (size_t i = 0; i < list->count; i++)
        sum += list->values[i];
    return sum;
}

static double draw_empirical(const pf_distribution *distribution, gsl_rng *rng)
{
    const pf_quantities *values = &of(distribution)->values;
    const pf_quantities *weights = &of(distribution)->weights;
    if (!weights->count)
        return values->values[gsl_rng_uniform_int(rng, values->count)];
    double point = gsl_rng_uniform(rng) * total(weights);
    size_t i = 0;
    for (; i + 1 < values->count && point >= weights->values[i]; i++)
        point -= weights->values[i];
    return values->values[i];
}

static bool lists_zero(const void *values)
{
    const parameters *given = values;
    for (size_t i = 0; i < given->values.count; i++)
        if (given->values.values[i] == 0)
            return true;
    return false;
}

static void check_empirical(const pf_section *section, pf_error *err)
{
    const parameters *given = section->variant_values;
    if (given->weights.count && given->weights.count != given->values.count)
        pf_fail(err, "%s: there are %zu values and %zu weights; give one weight a value",
                section->where, given->values.count, given->weights.count);
    else if (given->weights.count && total(&given->weights) == 0)
        pf_fail(err, "%s: every weight is 0; make one positive", section->where);
}

static const pf_option empirical_options[] = {
    {.key = "values",
     .type = PF_OPT_QUANTITIES,
     .offset = offsetof(parameters, values),
     .unit_of_draw = true,
     .required = true,
     .help = "The values to draw from."},
    {.key = "weights",
     .type = PF_OPT_QUANTITIES,
     .offset = offsetof(parameters, weights),
     .help = "How likely each value is, relative to the others. Equal if left out."},
    {0}};
static const pf_law empirical = {
    {LAW("empirical", "One of a list of values.", empirical_options), .check = check_empirical},
    draw_empirical,
    lists_zero};

static double draw_exponentiated_weibull(const pf_distribution *distribution, gsl_rng *rng)
{
    const parameters *given = of(distribution);
    return given->scale *
           pow(-log1p(-pow(gsl_rng_uniform_pos(rng), 1 / given->exponent)), 1 / given->shape);
}

static const pf_option exponentiated_options[] = {
    {PARAMETER("exponent", exponent, "At 1, it is a Weibull distribution."), .required = true,
     .positive = true},
    SHAPE_AND_SCALE,
    {0}};
static const pf_law exponentiated_weibull = {
    {LAW("exponentiated_weibull", "P(X < x) = (1 - exp(-(x / scale) ^ shape)) ^ exponent.",
         exponentiated_options)},
    draw_exponentiated_weibull,
    NULL};

static double draw_poisson(const pf_distribution *distribution, gsl_rng *rng)
{
    return of(distribution)->scale * gsl_ran_poisson(rng, of(distribution)->mean);
}

#define EACH                                                                                       \
    {                                                                                              \
        PARAMETER("each", scale, "What one of the count stands for."),                             \
            .unit_of_draw = true, .positive = true, .fallback = "1"                                \
    }

static const pf_option poisson_options[] = {
    {PARAMETER("mean", mean, "The mean count."), .required = true, .max = 1e9}, EACH, {0}};
static const pf_law poisson = {
    {LAW("poisson", "A count of independent events.", poisson_options)}, draw_poisson, always};

static double draw_geometric(const pf_distribution *distribution, gsl_rng *rng)
{
    return of(distribution)->scale *
           floor(log(gsl_rng_uniform_pos(rng)) / log1p(-of(distribution)->chance));
}

static const pf_option geometric_options[] = {{PARAMETER("p", chance, "The chance of a success."),
                                               .required = true, .positive = true, .max = 1},
                                              EACH,
                                              {0}};
static const pf_law geometric = {
    {LAW("geometric", "Failures before the first success, from 0.", geometric_options)},
    draw_geometric,
    always};

void pf_laws_register(pf_registry *registry)
{
    const pf_law *const laws[] = {
        &fixed,  &uniform, &normal,    &exponential, &lognormal, &weibull, &exponentiated_weibull,
        &pareto, &poisson, &geometric, &empirical};
    for (size_t i = 0; i < G_N_ELEMENTS(laws); i++)
        pf_registry_add(registry, &pf_distribution_table, &laws[i]->table);
}
