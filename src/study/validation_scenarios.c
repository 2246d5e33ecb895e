/* A validation that runs scenarios and compares their metrics. */
#include "study/isolated.h"
#include "study/validation_kind.h"

#include <math.h>

typedef struct figure_config {
    pf_setting metric;
    double value;
    pf_setting derivation;
} figure_config;

typedef struct case_config {
    pf_setting name;
    pf_setting scenario;
    pf_attributes set;
    double tolerance;
    pf_sections expect;
} case_config;

typedef struct options {
    pf_sections cases;
} options;

static const pf_option figure_options[] = {{.key = "metric",
                                            .type = PF_OPT_TEXT,
                                            .offset = offsetof(figure_config, metric),
                                            .required = true,
                                            .help = "Its name."},
                                           {.key = "value",
                                            .type = PF_OPT_QUANTITY,
                                            .offset = offsetof(figure_config, value),
                                            .required = true,
                                            .help = "What it should be."},
                                           {.key = "because",
                                            .type = PF_OPT_TEXT,
                                            .offset = offsetof(figure_config, derivation),
                                            .required = true,
                                            .help = "How that follows."},
                                           {0}};

static const pf_table figure_table = {.options = figure_options, .size = sizeof(figure_config)};

static const pf_option case_options[] = {{.key = "name",
                                          .type = PF_OPT_TEXT,
                                          .offset = offsetof(case_config, name),
                                          .required = true,
                                          .help = "Names its checks."},
                                         {.key = "scenario",
                                          .type = PF_OPT_PATH,
                                          .offset = offsetof(case_config, scenario),
                                          .required = true,
                                          .help = "What to run."},
                                         {.key = "set",
                                          .type = PF_OPT_ATTRIBUTES,
                                          .offset = offsetof(case_config, set),
                                          .help = "Changes to it, as with --set."},
                                         {.key = "tolerance",
                                          .type = PF_OPT_QUANTITY,
                                          .offset = offsetof(case_config, tolerance),
                                          .fallback = "1e-9",
                                          .help = "As a share of each expected value."},
                                         {.key = "expect",
                                          .type = PF_OPT_LIST,
                                          .table = &figure_table,
                                          .offset = offsetof(case_config, expect),
                                          .required = true,
                                          .help = "The figures."},
                                         {0}};

static const pf_table case_table = {.options = case_options, .size = sizeof(case_config)};

static const pf_option option_rows[] = {{.key = "cases",
                                         .type = PF_OPT_LIST,
                                         .table = &case_table,
                                         .offset = offsetof(options, cases),
                                         .required = true,
                                         .help = "The runs."},
                                        {0}};

static void run_case(const pf_validation *validation, const case_config *config, pf_error *err)
{
    g_auto(GStrv) assignments = g_new0(char *, config->set.count + 1);
    for (size_t i = 0; i < config->set.count; i++)
        assignments[i] =
            g_strconcat(config->set.items[i].key, "=", config->set.items[i].value, NULL);
    g_autoptr(pf_metrics) metrics =
        pf_isolated_run(config->scenario.text, (const char *const *)assignments, err);
    for (size_t i = 0; i < config->expect.count; i++) {
        const figure_config *figure = config->expect.items[i].values;
        g_autofree char *name = g_strconcat(config->name.text, ": ", figure->metric.text, NULL);
        pf_verdicts_add(validation->verdicts, validation->name, name, figure->value,
                        metrics ? pf_metrics_get(metrics, figure->metric.text) : NAN,
                        config->tolerance);
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const pf_sections *cases = &((const options *)validation->options)->cases;
    for (size_t i = 0; i < cases->count; i++)
        run_case(validation, cases->items[i].values, err);
}

const pf_validation_kind pf_scenario_validation = {
    {.name = "scenarios", .options = option_rows, .size = sizeof(options)}, run};
