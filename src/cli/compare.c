#include "cli/command.h"
#include "cli/print.h"
#include "study/comparison.h"

static const pf_flag all_flag = {
    .name = "--all", .help = "Also shows the metrics of single elements, which --json always has."};

static cJSON *metric_as_json(const pf_comparison *comparison, const char *metric)
{
    cJSON *list = cJSON_CreateArray();
    for (guint run = 0; run < comparison->runs->len; run++) {
        const pf_interval interval = pf_figure_interval(metric, comparison->groups->pdata[run]);
        const pf_contrast contrast = pf_comparison_contrast(comparison, metric, run);
        cJSON *item = cJSON_CreateObject();
        cJSON_AddNumberToObject(
            item, "value",
            pf_metrics_get(((const pf_stored_run *)comparison->runs->pdata[run])->metrics, metric));
        cJSON_AddNumberToObject(item, "seeds", (double)interval.count);
        cJSON_AddNumberToObject(item, "mean", interval.mean);
        cJSON_AddNumberToObject(item, "difference", contrast.difference);
        cJSON_AddNumberToObject(item, "noise", contrast.reach);
        cJSON_AddStringToObject(item, "verdict", pf_contrast_words[contrast.verdict]);
        cJSON_AddItemToArray(list, item);
    }
    return list;
}

static cJSON *as_json(const pf_comparison *comparison)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON *runs = cJSON_AddArrayToObject(tree, "runs");
    cJSON *settings = cJSON_AddObjectToObject(tree, "settings");
    cJSON *metrics = cJSON_AddObjectToObject(tree, "metrics");
    for (guint i = 0; i < comparison->runs->len; i++)
        cJSON_AddItemToArray(
            runs,
            cJSON_CreateNumber((double)((const pf_stored_run *)comparison->runs->pdata[i])->id));
    for (guint i = 0; i < comparison->settings->len; i++) {
        const char *const *row = comparison->settings->pdata[i];
        cJSON_AddItemToObject(settings, row[0],
                              cJSON_CreateStringArray(row + 1, (int)comparison->runs->len));
    }
    for (guint i = 0; i < comparison->metrics->len; i++)
        cJSON_AddItemToObject(metrics, comparison->metrics->pdata[i],
                              metric_as_json(comparison, comparison->metrics->pdata[i]));
    return tree;
}

static void print_tables(const pf_comparison *comparison)
{
    guint columns = 0;
    g_autoptr(GPtrArray) settings = pf_comparison_setting_cells(comparison, &columns);
    if (comparison->settings->len)
        pf_print_cells(settings, columns);
    else
        puts("The settings are the same.");
    putchar('\n');
    g_autoptr(GPtrArray) metrics = pf_comparison_metric_cells(comparison, &columns);
    pf_print_cells(metrics, columns);
    bool has_seeds = false;
    for (guint i = 0; i < comparison->groups->len; i++)
        has_seeds = has_seeds || ((const GPtrArray *)comparison->groups->pdata[i])->len > 1;
    puts(has_seeds ? "\nFigures are means over the stored runs that differ only in their seed, ± "
                     "the 95% interval."
                   : "\nTo learn the noise, store more seeds of one of these: petaflow sweep "
                     "SCENARIO --seeds 5");
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    bool wants_json = pf_argument(arguments, &pf_flag_json) != NULL;
    g_autoptr(pf_store) store = NULL;
    if (pf_store_open(&store, pf_argument_database(arguments), PF_STORE_READ, err) < 0)
        return;
    g_autoptr(pf_comparison) comparison = pf_comparison_new(
        store, arguments->operands, wants_json || pf_argument(arguments, &all_flag), err);
    if (comparison && wants_json)
        pf_print_json(as_json(comparison));
    else if (comparison)
        print_tables(comparison);
}

static const pf_flag *const flags[] = {&all_flag, &pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_compare = {
    .name = "compare",
    .operands = "RUN RUN...",
    .summary = "Show how stored runs differ, and whether that exceeds the noise",
    .details = "Each is held against the first. The noise comes from the other stored runs that "
               "differ from them only in their seed.",
    .flags = flags,
    .least_operands = 2,
    .most_operands = G_MAXUINT,
    .run = run};
