#include "cli/log_flags.h"
#include "cli/print.h"
#include "cli/progress.h"
#include "study/calibrate/grid/calibration.h"

#include "base/text.h"
#include "formats/io/json.h"

#include <math.h>

enum { MOST_VALUES_SHOWN = 30, MOST_NAMES_SHOWN = 6 };

static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .is_required = true,
                                    .value = "GRID.json",
                                    .help =
                                        "Where to write the scenario. Its learned correction, and "
                                        "its platform if that is derived, go beside it. Required."};
static const pf_flag set_flag = {.name = "--set",
                                 .value = "KEY=VALUE",
                                 .repeats = true,
                                 .help = "A key of the scenario that you know, such as "
                                         "transfers.slots=4. It is kept, and not fitted."};

static const char *text_at(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
}

static void print_values(const pf_calibration *result, const char *path)
{
    g_autoptr(GPtrArray) table = pf_cells_new();
    const cJSON *ranges = cJSON_GetObjectItem(result->fitted, "ranges");
    const cJSON *range = ranges ? ranges->child : NULL, *value = result->values->child;
    pf_cells_add(table, "fitted key", "value", "nine chances in ten", NULL);
    for (int shown = 0; range && shown < MOST_VALUES_SHOWN;
         range = range->next, value = value->next, shown++) {
        g_autofree char *ends =
            g_strconcat(text_at(range, "low"), " to ", text_at(range, "high"), NULL);
        pf_cells_add(table, result->labels->pdata[shown],
                     cJSON_IsString(value) ? value->valuestring
                                           : pf_number_label(value->valuedouble).text,
                     ends, NULL);
    }
    pf_print_cells(table, 3);
    if (range)
        printf("and %d more, which %s lists under \"fitted\"\n",
               cJSON_GetArraySize(ranges) - MOST_VALUES_SHOWN, path);
}

static void add_score(GPtrArray *table, const char *name, const pf_score *score)
{
    g_autofree char *error = g_strdup_printf("%.1f%%", 100 * score->median_error);
    g_autofree char *bias = g_strdup_printf("%.2f", score->bias);
    pf_cells_add(table, name, error, bias, NULL);
}

static void print_blind_test(const pf_calibration *result)
{
    if (!result->blind.count) {
        puts(
            "\nThere was no blind test, since no row in the last fifth of the log has a duration.");
        return;
    }
    g_autofree char *lead = g_strdup_printf(
        "In a blind test it was fitted to the earlier rows, and replayed the last %zu%s:",
        result->blind.count, result->has_queued ? " with their waits for slots" : "");
    putchar('\n');
    pf_print_wrapped(0, lead);
    g_autoptr(GPtrArray) table = pf_cells_new();
    pf_cells_add(table, "durations by", "median error", "simulated / recorded", NULL);
    add_score(table, "this calibration", &result->blind);
    add_score(table, "naive: each pair's median rate", &result->naive);
    pf_print_cells(table, 3);
}

static void print_undetermined(const cJSON *sentences)
{
    puts("\nThe log could not determine:");
    for (const cJSON *item = sentences->child; item; item = item->next) {
        g_autoptr(GString) text = g_string_new(item->string);
        int count = cJSON_GetArraySize(item);
        for (int i = 0; i < MIN(count, MOST_NAMES_SHOWN); i++)
            g_string_append_printf(text, "%s%s", i ? ", " : " They are ",
                                   cJSON_GetArrayItem(item, i)->valuestring);
        if (count > MOST_NAMES_SHOWN)
            g_string_append_printf(text, " and %d more", count - MOST_NAMES_SHOWN);
        g_autofree char *printable =
            pf_text_printable(g_string_append(text, count ? "." : "")->str);
        putchar('\n');
        pf_print_wrapped(2, printable);
    }
}

static const char *correction_words(const pf_calibration *result)
{
    if (!result->correction)
        return "It has no learned correction.";
    return result->correction->is_only_noise
               ? "A learned correction did not clearly help, and only gives the noise."
               : "A learned correction does the rest.";
}

static void print_text(const pf_calibration *result, const char *path)
{
    g_autofree char *lead =
        g_strdup_printf("%s is fitted to %zu rows between %zu endpoints: %s. %s", path,
                        result->rows, result->endpoints, result->method, correction_words(result));
    pf_print_wrapped(0, lead);
    putchar('\n');
    print_values(result, path);
    print_blind_test(result);
    print_undetermined(result->draft->assumed);
}

static void add_json_score(cJSON *tree, const char *key, const pf_score *score)
{
    cJSON *object = pf_draft_object(tree, key);
    cJSON_AddNumberToObject(object, "rows", (double)score->count);
    cJSON_AddNumberToObject(object, "median_error", score->median_error);
    cJSON_AddNumberToObject(object, "bias", score->bias);
}

static void print_json(const pf_calibration *result, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON_AddNumberToObject(tree, "rows", (double)result->rows);
    cJSON_AddStringToObject(tree, "method", result->method);
    cJSON_AddBoolToObject(tree, "has_correction",
                          result->correction && !result->correction->is_only_noise);
    add_json_score(tree, "blind", &result->blind);
    add_json_score(tree, "naive", &result->naive);
    cJSON_AddItemReferenceToObject(tree, "values", result->values);
    cJSON_AddItemReferenceToObject(tree, "fitted", result->fitted);
    for (const cJSON *item = result->draft->assumed->child; item; item = item->next) {
        cJSON *entry = pf_draft_item(tree, "undetermined");
        cJSON_AddStringToObject(entry, "text", item->string);
        cJSON_AddItemToObject(entry, "names", cJSON_Duplicate(item, true));
    }
    pf_print_json(tree, err);
}

static bool show_progress(void *progress, double share)
{
    return pf_progress_update(progress, share, NAN);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_document) flags = NULL;
    g_auto(pf_calibration) result = {0};
    pf_progress progress = pf_progress_begin();
    const pf_calibration_request request = {.logs = arguments->operands,
                                            .config = pf_log_flags_read(&flags, arguments, err),
                                            .platform = pf_argument(arguments, &pf_flag_platform),
                                            .assignments = pf_argument_list(arguments, &set_flag),
                                            .output = pf_argument(arguments, &output_flag),
                                            .registry = arguments->registry,
                                            .progress = show_progress,
                                            .context = &progress};
    int status = request.config ? pf_calibrate(&result, &request, err) : -1;
    pf_progress_end(&progress);
    if (status < 0 || pf_calibration_write(&result, request.output, err) < 0)
        return;
    if (pf_argument(arguments, &pf_flag_json))
        print_json(&result, err);
    else
        print_text(&result, request.output);
}

static const pf_flag *const flags[] = {&output_flag, &pf_flag_platform, &set_flag,
                                       PF_LOG_FLAGS, &pf_flag_json,     NULL};

const pf_command pf_command_calibrate = {
    .name = "calibrate",
    .operands = "LOG... -o GRID.json",
    .summary = "Fit a grid to a transfer log, for what-if questions",
    .details = "It writes a scenario with a storage element for each endpoint, and fits TCP, "
               "storage, other "
               "traffic and failure rates to the log. It prints each value with its range, its "
               "blind error, and what the log "
               "could not determine. `replay --scenario` then runs any trace on that grid.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = UINT_MAX,
    .run = run};
