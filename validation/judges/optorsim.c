/* Imports each set-up of which OptorSim's own results are known, and compares means over seeds. */
#include "baselines/optorsim/import/import.h"
#include "formats/importer.h"
#include "formats/io/json.h"
#include "judges/kind.h"
#include "study/runs.h"
#include "study/scratch.h"

#include <math.h>

typedef struct condition {
    pf_attributes where;
    pf_attributes set;
} condition;

typedef struct options {
    pf_sections conditions;
    pf_setting data_folder;
    int64_t seeds;
    double tolerance;
    double deviations;
} options;

static const pf_option condition_options[] = {
    {PF_KEY(condition, where, PF_OPT_ATTRIBUTES), .required = true,
     .help = "Numbers among a case's changes."},
    {PF_KEY(condition, set, PF_OPT_ATTRIBUTES), .required = true,
     .help = "Further parameters for such a case."},
    {0}};
static const pf_table condition_table = {.options = condition_options, .size = sizeof(condition)};

static const pf_option option_rows[] = {
    {PF_KEY(options, conditions, PF_OPT_LIST), .table = &condition_table,
     .help = "What the reference runs did that their parameters do not say."},
    {PF_KEY(options, data_folder, PF_OPT_TEXT), .required = true,
     .help = "That of results.json, inside the outside data."},
    {PF_KEY(options, seeds, PF_OPT_COUNT), .positive = true, .max = 1000, .required = true,
     .help = "For each case."},
    {PF_KEY(options, tolerance, PF_OPT_QUANTITY), .required = true,
     .help = "As a share of the expected value."},
    {PF_KEY(options, deviations, PF_OPT_QUANTITY), .required = true,
     .help = "Of the reference runs, if that is wider."},
    {0}};

static const char *const figures[][2] = {
    {"mean_job_time_s", "jobs.mean_time_s"},
    {"effective_network_usage", "jobs.effective_network_usage"}};

static char *case_name(const cJSON *changes, int number)
{
    static const char *const shown[] = {"optimiser", "scheduler", "access.pattern.generator"};
    GString *name = g_string_new(NULL);
    g_string_printf(name, "case %d", number);
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++) {
        const cJSON *value = cJSON_GetObjectItem(changes, shown[i]);
        if (cJSON_IsNumber(value))
            g_string_append_printf(name, ", %.*s %d", (int)strcspn(shown[i], "."), shown[i],
                                   value->valueint);
    }
    return g_string_free(name, FALSE);
}

static void add_conditions(cJSON *changes, const pf_sections *conditions)
{
    for (size_t i = 0; i < conditions->count; i++) {
        const condition *own = conditions->items[i].values;
        bool applies = true;
        for (size_t j = 0; j < own->where.count; j++)
            applies = applies && pf_json_number_of(changes, own->where.items[j].key) ==
                                     g_ascii_strtod(own->where.items[j].value, NULL);
        for (size_t j = 0; applies && j < own->set.count; j++)
            cJSON_AddStringToObject(changes, own->set.items[j].key, own->set.items[j].value);
    }
}

static void judge(const pf_validation *validation, const cJSON *item, int number,
                  const GPtrArray *runs)
{
    const options *given = validation->options;
    g_autofree char *stem = case_name(cJSON_GetObjectItem(item, "changes"), number);
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
        const cJSON *figure = cJSON_GetObjectItem(item, figures[i][0]);
        double expected = pf_json_number_of(figure, "mean");
        double deviation = pf_json_number_of(figure, "deviation");
        double slack = fmax(given->tolerance * expected, given->deviations * deviation), sum = 0;
        for (guint j = 0; j < runs->len; j++)
            sum += runs->pdata[j] ? pf_metrics_get(runs->pdata[j], figures[i][1]) : NAN;
        g_autofree char *name = g_strconcat(stem, ": ", figures[i][1], NULL);
        pf_verdicts_add_range(validation->verdicts, validation->name, name, expected,
                              sum / runs->len, expected - slack, expected + slack);
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    g_autofree char *folder = pf_validation_data(validation, given->data_folder.text);
    g_autofree char *listing = folder ? g_build_filename(folder, "results.json", NULL) : NULL;
    g_autoptr(pf_document) file = NULL;
    g_auto(pf_scratch) scratch = {0};
    if (!folder) {
        pf_validation_skip(validation, "`data`");
        return;
    }
    if (pf_json_read(&file, listing, err) < 0)
        return;
    int number = 0;
    for (const cJSON *item = file->root->child; item; item = item->next) {
        const char *name = cJSON_GetStringValue(cJSON_GetObjectItem(item, "parameters"));
        if (!name) {
            pf_fail(err, "%s: a case lacks \"parameters\"; name its file",
                    pf_document_origin(file, item));
            continue;
        }
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autoptr(pf_draft) draft = pf_draft_new();
        add_conditions(cJSON_GetObjectItem(item, "changes"), &given->conditions);
        const char *scenario = NULL;
        /* What the import leaves out is the same for every case, and no news here. */
        g_auto(pf_error) remarks = {0};
        if (pf_import_optorsim(draft, path, cJSON_GetObjectItem(item, "changes"), &remarks) < 0)
            pf_fail(err, "%s", pf_error_first(&remarks));
        else
            scenario = pf_scratch_keep(&scratch, draft, err);
        if (!scenario)
            continue;
        g_autoptr(GArray) requests = pf_run_requests_new();
        pf_run_requests_add_seeds(requests, scenario, &(pf_attributes){0}, (guint)given->seeds);
        g_autoptr(GPtrArray) runs = pf_run_all(
            validation->runner, &g_array_index(requests, pf_run_request, 0), requests->len, err);
        judge(validation, item, ++number, runs);
    }
}

const pf_validation_kind pf_optorsim_validation = {
    {.name = "optorsim", .options = option_rows, .size = sizeof(options)}, run};
