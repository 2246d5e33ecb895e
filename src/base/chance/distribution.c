#include "base/chance/law.h"

#include <math.h>

static void check_limits(const pf_section *section, pf_error *err)
{
    const pf_limits *range = section->values;
    if (range->min > range->max)
        pf_fail(err, "%s: \"min\" (%s) is above \"max\" (%s); swap them", section->where,
                pf_number_label(range->min).text, pf_number_label(range->max).text);
    if (isnan(range->ceiling) && (range->invert || !isnan(range->wrap)))
        pf_fail(err, "%s: \"wrap\" and \"invert\" need a \"ceiling\"; add one", section->where);
    if (range->wrap > range->ceiling)
        pf_fail(err, "%s: \"wrap\" is above the \"ceiling\"; lower it", section->where);
}

#define LIMIT(field) PF_KEY(pf_limits, field, PF_OPT_QUANTITY), .unit_of_draw = true

static const pf_option limit_options[] = {
    {LIMIT(min), .help = "A smaller draw becomes this. It and max come after the keys below, which "
                         "apply in their order."},
    {LIMIT(max), .positive = true, .help = "A larger draw becomes this."},
    {LIMIT(ceiling), .positive = true, .help = "A larger draw becomes this, unless it wraps."},
    {LIMIT(wrap), .positive = true,
     .help = "A draw above the ceiling starts again from 0, both being rounded down to multiples "
             "of this."},
    {PF_KEY(pf_limits, invert, PF_OPT_FLAG),
     .help = "Whether a draw becomes the ceiling less itself."},
    {LIMIT(shift), .help = "Added to a draw's absolute value."},
    {LIMIT(step), .positive = true, .help = "A draw is rounded down to a multiple of this."},
    {0}};

const pf_table pf_distribution_table = {
    .name = "distribution",
    .help = "Stands for a quantity that varies. Its parameters carry that quantity's units.",
    .options = limit_options,
    .size = sizeof(pf_limits),
    .selector = "distribution",
    .check = check_limits};

pf_distribution pf_distribution_from(const pf_section *section, double limit)
{
    const pf_limits *range = section->values;
    /* fmin and fmax skip a limit that was left out, which is NAN. */
    return (pf_distribution){.law = PF_VARIANT(section, pf_law),
                             .parameters = section->variant_values,
                             .limits = range,
                             .min = fmax(range->min, 0),
                             .max = fmin(range->max, limit)};
}

static double shape(double value, const pf_limits *limits)
{
    if (value > limits->ceiling)
        value = isnan(limits->wrap) || isinf(value)
                    ? limits->ceiling
                    : limits->wrap *
                          fmod(floor(value / limits->wrap), floor(limits->ceiling / limits->wrap));
    if (limits->invert)
        value = limits->ceiling - value;
    if (!isnan(limits->shift))
        value = limits->shift + fabs(value);
    return isnan(limits->step) ? value : limits->step * floor(value / limits->step);
}

double pf_distribution_draw(const pf_distribution *distribution, pf_random *random)
{
    if (!distribution->law)
        return distribution->constant;
    gsl_rng rng = pf_random_as_gsl(random);
    double value = shape(distribution->law->draw(distribution, &rng), distribution->limits);
    return value > distribution->min ? MIN(value, distribution->max)
                                     : MIN(distribution->min, distribution->max);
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
    const pf_limits *limits = distribution->limits;
    if (distribution->min > 0 || (limits->shift > 0 && !(limits->step > limits->shift)))
        return false;
    return limits->invert || !isnan(limits->wrap) || !isnan(limits->step) ||
           (law->reaches_zero && law->reaches_zero(distribution->parameters));
}
