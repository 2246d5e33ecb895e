#include "cli/command.h"
#include "cli/print.h"
#include "study/compare/comparison.h"

static const pf_flag all_flag = {
    .name = "--all", .help = "Also shows the metrics of single elements, which --json always has."};

static void add_contrast(cJSON *item, pf_contrast contrast)
{
    cJSON_AddNumberToObject(item, "difference", contrast.difference);
    cJSON_AddNumberToObject(item, "noise", contrast.reach);
    cJSON_AddStringToObject(item, "verdict", pf_contrast_words[contrast.verdict]);
}

static cJSON *metric_as_json(const pf_comparison *comparison, const char *metric)
{
    cJSON *list = cJSON_CreateArray();
    for (guint run = 0; run < comparison->runs->len; run++) {
        const pf_interval interval =
            pf_figure_interval(metric, pf_comparison_seeds(comparison, run)->metrics);
        const pf_contrast paired = pf_comparison_paired(comparison, metric, run);
        cJSON *item = cJSON_CreateObject();
        cJSON_AddNumberToObject(
            item, "value",
            pf_metrics_get(((const pf_stored_run *)comparison->runs->pdata[run])->metrics, metric));
        cJSON_AddNumberToObject(item, "seeds", (double)interval.count);
        cJSON_AddNumberToObject(item, "mean", interval.mean);
        add_contrast(item, pf_comparison_contrast(comparison, metric, run));
        if (run && paired.pairs) {
            cJSON *inner = cJSON_AddObjectToObject(item, "paired");
            cJSON_AddNumberToObject(inner, "seeds", (double)paired.pairs);
            add_contrast(inner, paired);
        }
        cJSON_AddItemToArray(list, item);
    }
    return list;
}

static cJSON *rows_as_json(const GPtrArray *rows)
{
    cJSON *object = cJSON_CreateObject();
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        cJSON_AddItemToObject(
            object, row[0],
            cJSON_CreateStringArray((const char *const *)row + 1, (int)g_strv_length(row + 1)));
    }
    return object;
}

static cJSON *as_json(const pf_comparison *comparison)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON *runs = cJSON_AddArrayToObject(tree, "runs");
    cJSON *statuses = cJSON_AddArrayToObject(tree, "statuses");
    cJSON_AddItemToObject(tree, "settings", rows_as_json(comparison->settings));
    cJSON_AddItemToObject(tree, "files", rows_as_json(comparison->files));
    cJSON *metrics = cJSON_AddObjectToObject(tree, "metrics");
    for (guint i = 0; i < comparison->runs->len; i++) {
        const pf_stored_run *own = comparison->runs->pdata[i];
        cJSON_AddItemToArray(runs, cJSON_CreateNumber((double)own->id));
        cJSON_AddItemToArray(statuses, cJSON_CreateString(own->status));
    }
    for (guint i = 0; i < comparison->metrics->len; i++)
        cJSON_AddItemToObject(metrics, comparison->metrics->pdata[i],
                              metric_as_json(comparison, comparison->metrics->pdata[i]));
    return tree;
}

static void print_rows(const pf_comparison *comparison, const GPtrArray *rows)
{
    guint columns = 0;
    g_autoptr(GPtrArray) cells = pf_comparison_row_cells(comparison, rows, &columns);
    if (rows->len) {
        pf_print_cells(cells, columns);
        putchar('\n');
    }
}

static void print_tables(const pf_comparison *comparison)
{
    if (!comparison->settings->len && !comparison->files->len)
        puts("The settings are the same.\n");
    print_rows(comparison, comparison->settings);
    print_rows(comparison, comparison->files);
    guint columns = 0;
    g_autoptr(GPtrArray) metrics = pf_comparison_metric_cells(comparison, &columns);
    pf_print_cells(metrics, columns);
    bool has_seeds = false, has_pairs = false;
    for (guint i = 0; i < comparison->groups->len; i++) {
        has_seeds = has_seeds || pf_comparison_seeds(comparison, i)->metrics->len > 1;
        has_pairs = has_pairs || pf_comparison_pairs(comparison, i);
    }
    puts(has_seeds ? "\nFigures are means over the stored runs that differ only in their seed, ± "
                     "the 95% interval."
                   : "\nTo learn the noise, store more seeds of one of these: petaflow sweep "
                     "SCENARIO --seeds 5");
    if (has_pairs)
        puts("A paired change holds each seed against the same seed, and so detects smaller "
             "effects.");
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    bool wants_json = pf_argument(arguments, &pf_flag_json) != NULL;
    g_autoptr(pf_store) store = pf_argument_store(arguments, PF_STORE_READ, err);
    if (!store)
        return;
    g_autoptr(pf_comparison) comparison = pf_comparison_new(
        store, arguments->operands, wants_json || pf_argument(arguments, &all_flag), err);
    if (comparison && wants_json)
        pf_print_json(as_json(comparison), err);
    else if (comparison)
        print_tables(comparison);
}

static const pf_flag *const flags[] = {&all_flag, &pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_compare = {
    .name = "compare",
    .operands = "RUN RUN...",
    .summary = "Show how stored runs differ, and whether that exceeds the noise",
    .details = "Each is held against the first. The noise comes from the other stored runs that "
               "differ from them only in their seed, with the same files, plug-ins and build.",
    .flags = flags,
    .least_operands = 2,
    .most_operands = G_MAXUINT,
    .run = run};
