/* A validation that runs scenarios and compares their metrics. */
#include "estimate/interval.h"
#include "judges/kind.h"
#include "study/runs.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

typedef struct figure_config {
    pf_setting name;
    pf_setting metric;
    pf_settings over;
    double value;
    double tolerance;
    pf_setting because;
} figure_config;

typedef struct case_config {
    pf_setting name;
    pf_setting scenario;
    pf_attributes set;
    int64_t seeds;
    double tolerance;
    pf_sections expect;
} case_config;

typedef struct ratio_config {
    pf_setting metric;
    pf_setting of;
    pf_setting to;
    double value;
    double least;
    double most;
    bool interval;
} ratio_config;

typedef struct options {
    pf_sections cases;
    pf_sections ratios;
} options;

static const pf_option figure_options[] = {
    {PF_KEY(figure_config, name, PF_OPT_TEXT), .help = "If left out, the metric's."},
    {PF_KEY(figure_config, metric, PF_OPT_TEXT), .required = true, .help = "Its name."},
    {PF_KEY(figure_config, over, PF_OPT_TEXTS), .help = "Metrics to divide it by."},
    {PF_KEY(figure_config, value, PF_OPT_QUANTITY), .required = true, .help = "What it should be."},
    {PF_KEY(figure_config, tolerance, PF_OPT_QUANTITY), .unlimited = true,
     .help = "If left out, the case's. If unlimited, the figure is only shown."},
    {PF_KEY(figure_config, because, PF_OPT_TEXT),
     .help = "How it follows, if the source does not list it."},
    {0}};

static const pf_table figure_table = {.options = figure_options, .size = sizeof(figure_config)};

static const pf_option case_options[] = {
    {PF_KEY(case_config, name, PF_OPT_TEXT), .required = true, .help = "Names its checks."},
    {PF_KEY(case_config, scenario, PF_OPT_PATH), .required = true, .help = "What to run."},
    {PF_KEY(case_config, set, PF_OPT_ATTRIBUTES),
     .help = "Changes to it, each a key and its value."},
    {PF_KEY(case_config, seeds, PF_OPT_COUNT), .positive = true, .max = 1000, .fallback = "1",
     .help = "Each figure is the mean over the seeds from 1 to this."},
    {PF_KEY(case_config, tolerance, PF_OPT_QUANTITY), .fallback = "1e-9",
     .help = "As a share of each expected value."},
    {PF_KEY(case_config, expect, PF_OPT_LIST), .table = &figure_table, .help = "The figures."},
    {0}};

static const pf_table case_table = {.options = case_options, .size = sizeof(case_config)};

static const pf_option ratio_options[] = {
    {PF_KEY(ratio_config, metric, PF_OPT_TEXT), .required = true, .help = "Its name."},
    {PF_KEY(ratio_config, of, PF_OPT_TEXT), .required = true, .help = "A case."},
    {PF_KEY(ratio_config, to, PF_OPT_TEXT), .required = true,
     .help = "The case that it is divided by."},
    {PF_KEY(ratio_config, value, PF_OPT_QUANTITY), .required = true, .help = "The source's ratio."},
    {PF_KEY(ratio_config, least, PF_OPT_QUANTITY), .fallback = "0", .help = "That passes."},
    {PF_KEY(ratio_config, most, PF_OPT_QUANTITY), .unlimited = true, .fallback = "unlimited",
     .help = "Likewise."},
    {PF_KEY(ratio_config, interval, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether the whole 95% interval of the seeds' own ratios must pass."},
    {0}};

static const pf_table ratio_table = {.options = ratio_options, .size = sizeof(ratio_config)};

static const pf_option option_rows[] = {
    {PF_KEY(options, cases, PF_OPT_LIST), .table = &case_table, .required = true,
     .help = "The runs."},
    {PF_KEY(options, ratios, PF_OPT_LIST), .table = &ratio_table, .help = "Between cases."},
    {0}};

/* The case's first run, or NULL. `runs` holds the seeds of each case in turn. */
static pf_metrics *const *runs_of(const pf_sections *cases, const GPtrArray *runs, const char *name,
                                  int64_t *seeds)
{
    pf_metrics *const *first = (pf_metrics *const *)runs->pdata;
    for (size_t i = 0; i < cases->count; first += *seeds, i++) {
        const case_config *config = cases->items[i].values;
        *seeds = config->seeds;
        if (strcmp(config->name.text, name) == 0)
            return first;
    }
    return NULL;
}

/* NAN if there is no such case, or a run lacks it. */
static double mean_of(const pf_sections *cases, const GPtrArray *runs, const char *name,
                      const char *metric, const pf_settings *over)
{
    int64_t seeds = 0;
    pf_metrics *const *own = runs_of(cases, runs, name, &seeds);
    if (!own)
        return NAN;
    double sum = 0;
    for (int64_t seed = 0; seed < seeds; seed++) {
        double value = own[seed] ? pf_metrics_get(own[seed], metric) : NAN;
        for (size_t j = 0; own[seed] && j < over->count; j++)
            value /= pf_metrics_get(own[seed], over->items[j].text);
        sum += value;
    }
    return sum / (double)seeds;
}

static void judge_interval(const pf_validation *validation, const GPtrArray *runs,
                           const ratio_config *ratio, const char *stem)
{
    const pf_sections *cases = &((const options *)validation->options)->cases;
    int64_t seeds = 0, other_seeds = 0;
    pf_metrics *const *of = runs_of(cases, runs, ratio->of.text, &seeds);
    pf_metrics *const *to = runs_of(cases, runs, ratio->to.text, &other_seeds);
    size_t count = of && to ? (size_t)MIN(seeds, other_seeds) : 0;
    g_autofree double *ratios = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++)
        ratios[i] = of[i] && to[i] ? pf_metrics_get(of[i], ratio->metric.text) /
                                         pf_metrics_get(to[i], ratio->metric.text)
                                   : NAN;
    const pf_interval interval = pf_interval_of(ratios, count);
    double mean = count > 1 ? interval.mean : NAN, reach = interval.reach;
    g_autofree char *name =
        g_strdup_printf("%s (95%%: %.3f to %.3f)", stem, mean - reach, mean + reach);
    pf_verdicts_add_range(validation->verdicts, validation->name, name, ratio->value, mean,
                          ratio->least > 0 ? ratio->least + reach : -INFINITY, ratio->most - reach);
}

static void judge(const pf_validation *validation, const GPtrArray *runs)
{
    const options *given = validation->options;
    for (size_t i = 0; i < given->cases.count; i++) {
        const case_config *config = given->cases.items[i].values;
        for (size_t j = 0; j < config->expect.count; j++) {
            const figure_config *figure = config->expect.items[j].values;
            g_autofree char *name =
                g_strconcat(config->name.text, ": ",
                            figure->name.text ? figure->name.text : figure->metric.text, NULL);
            pf_verdicts_add(
                validation->verdicts, validation->name, name, figure->value,
                mean_of(&given->cases, runs, config->name.text, figure->metric.text, &figure->over),
                isnan(figure->tolerance) ? config->tolerance : figure->tolerance);
        }
    }
    for (size_t i = 0; i < given->ratios.count; i++) {
        const ratio_config *ratio = given->ratios.items[i].values;
        const char *metric = ratio->metric.text;
        g_autofree char *name =
            g_strdup_printf("%s over %s: %s", ratio->of.text, ratio->to.text, metric);
        if (ratio->interval) {
            judge_interval(validation, runs, ratio, name);
            continue;
        }
        pf_verdicts_add_range(
            validation->verdicts, validation->name, name, ratio->value,
            mean_of(&given->cases, runs, ratio->of.text, metric, &(pf_settings){0}) /
                mean_of(&given->cases, runs, ratio->to.text, metric, &(pf_settings){0}),
            ratio->least, ratio->most);
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const pf_sections *cases = &((const options *)validation->options)->cases;
    g_autoptr(GArray) requests = pf_run_requests_new();
    for (size_t i = 0; i < cases->count; i++) {
        const case_config *config = cases->items[i].values;
        pf_run_requests_add_seeds(requests, config->scenario.text, &config->set,
                                  (guint)config->seeds);
    }
    g_autoptr(GPtrArray) runs = pf_run_all(
        validation->runner, &g_array_index(requests, pf_run_request, 0), requests->len, err);
    judge(validation, runs);
}

const pf_validation_kind pf_scenario_validation = {
    {.name = "scenarios", .options = option_rows, .size = sizeof(options)}, run};
