#include "base/distribution.h"

#include <gsl/gsl_randist.h>
#include <math.h>

typedef struct limits {
    double min;
    double max;
} limits;

/* Each law reads the fields that its own options fill. */
typedef struct parameters {
    double value;
    double mean;
    double median;
    double spread;
    double shape;
    double scale;
    pf_quantities values;
    pf_quantities weights;
} parameters;

struct pf_law {
    pf_table table;
    double (*draw)(const pf_distribution *distribution, gsl_rng *rng);
    bool (*reaches_zero)(const parameters *given); /* NULL if every draw is positive */
};

#define PARAMETER(name, field, text)                                                               \
    .key = (name), .type = PF_OPT_QUANTITY, .offset = offsetof(parameters, field), .help = (text)
#define LAW(law_name, text, rows)                                                                  \
    .name = (law_name), .help = (text), .options = (rows), .size = sizeof(parameters)

static const parameters *of(const pf_distribution *distribution)
{
    return distribution->parameters;
}

static bool always(const parameters *given)
{
    (void)given;
    return true;
}

static double draw_fixed(const pf_distribution *distribution, gsl_rng *rng)
{
    (void)rng;
    return of(distribution)->value;
}

static bool value_is_zero(const parameters *given)
{
    return given->value == 0;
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
    const limits *range = section->values;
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

static const pf_option shape_and_scale[] = {
    {PARAMETER("shape", shape, "The shape; smaller gives a heavier tail."), .required = true,
     .positive = true},
    {PARAMETER("scale", scale, "The scale."), .unit_of_draw = true, .required = true,
     .positive = true},
    {0}};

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

static bool lists_zero(const parameters *given)
{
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

static void check_limits(const pf_section *section, pf_error *err)
{
    const limits *range = section->values;
    if (range->min > range->max)
        pf_fail(err, "%s: \"min\" (%s) is above \"max\" (%s); swap them", section->where,
                pf_number_label(range->min).text, pf_number_label(range->max).text);
}

static const pf_option limit_options[] = {{.key = "min",
                                           .type = PF_OPT_QUANTITY,
                                           .offset = offsetof(limits, min),
                                           .unit_of_draw = true,
                                           .help = "A smaller draw becomes this."},
                                          {.key = "max",
                                           .type = PF_OPT_QUANTITY,
                                           .offset = offsetof(limits, max),
                                           .unit_of_draw = true,
                                           .positive = true,
                                           .help = "A larger draw becomes this."},
                                          {0}};

static const pf_table *const laws[] = {&fixed.table,       &uniform.table,   &normal.table,
                                       &exponential.table, &lognormal.table, &weibull.table,
                                       &pareto.table,      &empirical.table, NULL};

const pf_table pf_distribution_table = {
    .name = "distribution",
    .help = "Stands for a quantity that varies. Its parameters carry that quantity's units.",
    .options = limit_options,
    .size = sizeof(limits),
    .selector = "distribution",
    .variants = laws,
    .check = check_limits};

pf_distribution pf_distribution_from(const pf_section *section, double limit)
{
    const limits *range = section->values;
    /* fmin and fmax skip a limit that was left out, which is NAN. */
    return (pf_distribution){.law = PF_VARIANT(section, pf_law),
                             .parameters = section->variant_values,
                             .min = fmax(range->min, 0),
                             .max = fmin(range->max, limit)};
}

double pf_distribution_draw(const pf_distribution *distribution, pf_random *random)
{
    if (!distribution->law)
        return distribution->constant;
    gsl_rng rng = pf_random_as_gsl(random);
    double value = distribution->law->draw(distribution, &rng);
    return fmin(fmax(value, distribution->min), distribution->max);
}

double pf_distribution_mean(const pf_distribution *distribution)
{
    enum { DRAWS = 1000 };
    pf_random random = {0};
    double sum = 0;
    for (int i = 0; i < DRAWS; i++)
        sum += pf_distribution_draw(distribution, &random);
    return sum / DRAWS;
}

bool pf_distribution_can_be_zero(const pf_distribution *distribution)
{
    const pf_law *law = distribution->law;
    if (!law)
        return distribution->constant == 0;
    return distribution->min == 0 && law->reaches_zero && law->reaches_zero(of(distribution));
}
