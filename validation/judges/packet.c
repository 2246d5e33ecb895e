/* Runs each case at packet level, and compares other network models with that. */
#include "engine/simgrid/packets.h"
#include "judges/kind.h"
#include "study/runs.h"

#include <math.h>

typedef struct run_config {
    pf_setting name;
    pf_attributes set;
    double tolerance;
} run_config;

typedef struct case_config {
    pf_setting name;
    pf_setting scenario;
    pf_attributes set;
    pf_attributes reference;
    pf_settings judged;
    pf_settings shown;
} case_config;

typedef struct options {
    pf_sections models;
    pf_sections cases;
} options;

static const pf_option model_options[] = {
    {PF_KEY(run_config, name, PF_OPT_TEXT), .required = true, .help = "Names its checks."},
    {PF_KEY(run_config, set, PF_OPT_ATTRIBUTES), .required = true, .help = "Chooses it."},
    {PF_KEY(run_config, tolerance, PF_OPT_QUANTITY), .unlimited = true, .fallback = "unlimited",
     .help = "As a share of each judged figure."},
    {0}};
static const pf_table model_table = {.options = model_options, .size = sizeof(run_config)};

static const pf_option case_options[] = {
    {PF_KEY(case_config, name, PF_OPT_TEXT), .required = true, .help = "Names its checks."},
    {PF_KEY(case_config, scenario, PF_OPT_PATH), .required = true, .help = "What to run."},
    {PF_KEY(case_config, set, PF_OPT_ATTRIBUTES),
     .help = "Changes to it, each a key and its value."},
    {PF_KEY(case_config, reference, PF_OPT_ATTRIBUTES), .required = true,
     .help = "Further ones, that choose the packet model."},
    {PF_KEY(case_config, judged, PF_OPT_TEXTS), .help = "Metrics for which flows should hold."},
    {PF_KEY(case_config, shown, PF_OPT_TEXTS), .help = "Metrics for which they need not."},
    {0}};
static const pf_table case_table = {.options = case_options, .size = sizeof(case_config)};

static const pf_option option_rows[] = {{PF_KEY(options, models, PF_OPT_LIST),
                                         .table = &model_table, .required = true,
                                         .help = "What is compared with the reference."},
                                        {PF_KEY(options, cases, PF_OPT_LIST), .table = &case_table,
                                         .required = true, .help = "The runs."},
                                        {0}};

/* `runs` starts with the reference's. */
static void compare(const pf_validation *validation, const case_config *config,
                    const pf_settings *metrics, pf_metrics *const *runs)
{
    const pf_sections *models = &((const options *)validation->options)->models;
    for (size_t i = 0; i < metrics->count; i++) {
        const char *metric = metrics->items[i].text;
        double expected = runs[0] ? pf_metrics_get(runs[0], metric) : NAN;
        for (size_t j = 0; j < models->count; j++) {
            const run_config *model = models->items[j].values;
            double obtained = runs[j + 1] ? pf_metrics_get(runs[j + 1], metric) : NAN;
            g_autofree char *name =
                g_strdup_printf("%s: %s, %s", config->name.text, metric, model->name.text);
            pf_verdicts_add(validation->verdicts, validation->name, name, expected, obtained,
                            metrics == &config->judged ? model->tolerance : INFINITY);
        }
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    if (!pf_sg_has_ns3()) {
        pf_validation_skip(validation, "a SimGrid with ns-3");
        return;
    }
    g_autoptr(GArray) requests = pf_run_requests_new();
    for (size_t i = 0; i < given->cases.count; i++) {
        const case_config *config = given->cases.items[i].values;
        pf_run_requests_add(requests, config->scenario.text, &config->set, &config->reference);
        for (size_t j = 0; j < given->models.count; j++)
            pf_run_requests_add(requests, config->scenario.text, &config->set,
                                &((const run_config *)given->models.items[j].values)->set);
    }
    g_autoptr(GPtrArray) runs = pf_run_all(
        validation->runner, &g_array_index(requests, pf_run_request, 0), requests->len, err);
    for (size_t i = 0; i < given->cases.count; i++) {
        const case_config *config = given->cases.items[i].values;
        pf_metrics *const *own = (pf_metrics *const *)runs->pdata + i * (given->models.count + 1);
        compare(validation, config, &config->judged, own);
        compare(validation, config, &config->shown, own);
    }
}

const pf_validation_kind pf_packet_validation = {
    {.name = "packet", .options = option_rows, .size = sizeof(options)}, run};
