/* Each law is fitted by maximum likelihood, and judged by its Kolmogorov-Smirnov distance. */
#include "estimate/law_fit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multimin.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* A law fits if it is this near, or as near as chance leaves a small sample. With a large one no
 * law passes a test of significance, and this much does not show in a simulation. */
#define NEAR_ENOUGH 0.03
/* And if it keeps the mean and the median: the distance is blind to a tail, which decides volume.
 */
#define MOMENT_TOLERANCE 0.03
/* A law with more parameters must be nearer by this much. */
#define WORTH_A_PARAMETER 0.005

enum { FEWEST_VALUES = 30, LIKELIHOOD_POINTS = 2000, MOST_ITERATIONS = 600, MEAN_POINTS = 20000 };
enum { EXPONENTIAL, NORMAL, LOGNORMAL, WEIBULL, EXPONENTIATED_WEIBULL };

static double exponent_of(int law, const pf_law_parameter *parameters)
{
    return law == WEIBULL ? 1 : parameters[2].value;
}

static double cdf(int law, const pf_law_parameter *parameters, double x)
{
    double first = parameters[0].value;
    double second = parameters[1].value;
    switch (law) {
    case EXPONENTIAL:
        return -expm1(-x / first);
    case NORMAL:
        return gsl_cdf_gaussian_P(x - first, second);
    case LOGNORMAL:
        return x > 0 ? gsl_cdf_ugaussian_P(log(x / first) / second) : 0;
    default:
        return pow(-expm1(-pow(x / second, first)), exponent_of(law, parameters));
    }
}

static double quantile(int law, const pf_law_parameter *parameters, double share)
{
    double first = parameters[0].value;
    double second = parameters[1].value;
    switch (law) {
    case EXPONENTIAL:
        return -first * log1p(-share);
    case NORMAL:
        return fmax(first + gsl_cdf_gaussian_Pinv(share, second), 0);
    case LOGNORMAL:
        return first * exp(second * gsl_cdf_ugaussian_Pinv(share));
    default:
        return second * pow(-log1p(-pow(share, 1 / exponent_of(law, parameters))), 1 / first);
    }
}

/* `point` holds the logarithms of shape, scale and perhaps exponent; `logs` those of the values.
 * It is always finite, since anything else would call GSL's error handler, which aborts. */
static double weibull_misfit(const gsl_vector *point, void *logs)
{
    const GArray *sample = logs;
    double log_shape = gsl_vector_get(point, 0);
    double log_exponent = point->size > 2 ? gsl_vector_get(point, 2) : 0;
    double sum = 0;
    for (guint i = 0; i < sample->len; i++) {
        double power =
            exp(log_shape) * (g_array_index(sample, double, i) - gsl_vector_get(point, 1));
        sum -= log_exponent + log_shape + power - exp(power) +
               expm1(log_exponent) * log(-expm1(-exp(power)));
    }
    return isfinite(sum) && fabs(log_exponent) < 7 && fabs(log_shape) < 7 ? sum : G_MAXDOUBLE;
}

static void fit_weibull(pf_law_parameter *parameters, size_t dimensions, GArray *logs,
                        double log_mean, double log_deviation)
{
    double start[] = {CLAMP(log(1.28 / log_deviation), -6, 6), log_mean + 0.45 * log_deviation, 0};
    double steps[] = {0.3, 0.3 * log_deviation, 0.3};
    gsl_vector_view start_view = gsl_vector_view_array(start, dimensions);
    gsl_vector_view step_view = gsl_vector_view_array(steps, dimensions);
    gsl_multimin_function misfit = {weibull_misfit, dimensions, logs};
    gsl_multimin_fminimizer *search =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, dimensions);
    int status =
        gsl_multimin_fminimizer_set(search, &misfit, &start_view.vector, &step_view.vector);
    for (int i = 0; !status && i < MOST_ITERATIONS && search->size > 1e-5; i++)
        status = gsl_multimin_fminimizer_iterate(search);
    for (size_t i = 0; i < dimensions; i++)
        parameters[i].value = exp(gsl_vector_get(search->x, i));
    gsl_multimin_fminimizer_free(search);
}

static void estimate(pf_fitted_law *laws, const double *values, size_t count)
{
    size_t zeros = 0;
    while (values[zeros] == 0)
        zeros++;
    size_t points = MIN(count - zeros, LIKELIHOOD_POINTS);
    g_autoptr(GArray) logs = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < points; i++) {
        double value = log(values[zeros + (2 * i + 1) * (count - zeros) / (2 * points)]);
        g_array_append_val(logs, value);
    }
    double log_mean = gsl_stats_mean(&g_array_index(logs, double, 0), 1, points);
    double log_deviation = fmax(gsl_stats_sd(&g_array_index(logs, double, 0), 1, points), 1e-9);
    laws[EXPONENTIAL].parameters[0].value = laws[NORMAL].parameters[0].value =
        gsl_stats_mean(values, 1, count);
    laws[NORMAL].parameters[1].value = gsl_stats_sd(values, 1, count);
    laws[LOGNORMAL].parameters[0].value = exp(log_mean);
    laws[LOGNORMAL].parameters[1].value = fmin(log_deviation, 10);
    fit_weibull(laws[WEIBULL].parameters, 2, logs, log_mean, log_deviation);
    fit_weibull(laws[EXPONENTIATED_WEIBULL].parameters, 3, logs, log_mean, log_deviation);
}

static double ks_distance(int law, const pf_law_parameter *parameters, const double *values,
                          size_t count)
{
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        double share = cdf(law, parameters, values[i]);
        if (isnan(share))
            return NAN;
        widest = fmax(widest, fmax(share - (double)i / (double)count,
                                   (double)(i + 1) / (double)count - share));
    }
    return widest;
}

static bool keeps_moments(int law, const pf_law_parameter *parameters, const double *values,
                          size_t count)
{
    double mean = 0;
    for (int i = 0; i < MEAN_POINTS; i++)
        mean += quantile(law, parameters, (i + 0.5) / MEAN_POINTS) / MEAN_POINTS;
    return fabs(mean / gsl_stats_mean(values, 1, count) - 1) <= MOMENT_TOLERANCE &&
           fabs(quantile(law, parameters, 0.5) / values[count / 2] - 1) <=
               fmax(MOMENT_TOLERANCE, 2 / sqrt((double)count));
}

void pf_fit_laws(pf_law_fit *fit, const double *values, size_t count)
{
    *fit = (pf_law_fit){
        .candidates = {{"exponential", {{"mean", 0, true}}, NAN},
                       {"normal", {{"mean", 0, true}, {"stddev", 0, true}}, NAN},
                       {"lognormal", {{"median", 0, true}, {"sigma", 0, false}}, NAN},
                       {"weibull", {{"shape", 0, false}, {"scale", 0, true}}, NAN},
                       {"exponentiated_weibull",
                        {{"shape", 0, false}, {"scale", 0, true}, {"exponent", 0, false}},
                        NAN}}};
    if (count < FEWEST_VALUES || values[0] == values[count - 1] || values[count - 2] == 0)
        return;
    estimate(fit->candidates, values, count);
    double bar = fmax(NEAR_ENOUGH, 1 / sqrt((double)count));
    for (int law = 0; law < PF_CANDIDATE_LAWS; law++) {
        pf_fitted_law *own = &fit->candidates[law];
        own->ks_distance = ks_distance(law, own->parameters, values, count);
        if (own->ks_distance <= bar && keeps_moments(law, own->parameters, values, count)) {
            fit->best = own;
            bar = own->ks_distance - WORTH_A_PARAMETER;
        }
    }
}

void pf_condense(const double *values, size_t count, size_t most, GArray *points, GArray *weights)
{
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        distinct += !i || values[i] != values[i - 1];
    size_t least = distinct <= most || !most ? 1 : (count + most - 1) / most;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = MIN(first + least, count);
        while (end < count && values[end] == values[first])
            end++;
        double weight = (double)(end - first);
        double mean = gsl_stats_mean(values + first, 1, end - first);
        g_array_append_val(points, mean);
        g_array_append_val(weights, weight);
    }
}
