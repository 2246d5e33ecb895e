#include "cli/command.h"
#include "cli/log_flags.h"
#include "cli/print.h"
#include "study/calibrate/trace_fit.h"

#include <math.h>

static const pf_flag output_flag = {
    .name = "--output",
    .alias = "-o",
    .is_required = true,
    .value = "SCENARIO",
    .help = "Where to write it. Its platform goes beside it. Required."};

static void print_table(const GArray *fits)
{
    g_autoptr(GPtrArray) table = pf_cells_new();
    pf_cells_add(table, "source", "destination", "quantity", "values", "chosen", NULL);
    for (int law = 0; law < PF_CANDIDATE_LAWS; law++)
        pf_cells_add(table, g_array_index(fits, pf_link_fit, 0).laws.candidates[law].name, NULL);
    guint columns = table->len;
    for (guint i = 0; i < fits->len; i++) {
        const pf_link_fit *fit = &g_array_index(fits, pf_link_fit, i);
        pf_label count = pf_number_label((double)fit->count);
        pf_cells_add(table, fit->source, fit->destination, fit->quantity, count.text, fit->chosen,
                     NULL);
        for (int law = 0; law < PF_CANDIDATE_LAWS; law++) {
            double distance = fit->laws.candidates[law].ks_distance;
            g_autofree char *text = g_strdup_printf("%.3f", distance);
            pf_cells_add(table, isnan(distance) ? "-" : text, NULL);
        }
    }
    pf_print_cells(table, columns);
    puts(
        "\nUnder each law is its Kolmogorov-Smirnov distance from the values: 0 is a perfect fit.");
}

static void print_json(const GArray *fits, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    for (guint i = 0; i < fits->len; i++) {
        const pf_link_fit *fit = &g_array_index(fits, pf_link_fit, i);
        cJSON *item = pf_draft_item(tree, "fits");
        cJSON_AddStringToObject(item, "source", fit->source);
        cJSON_AddStringToObject(item, "destination", fit->destination);
        cJSON_AddStringToObject(item, "quantity", fit->quantity);
        cJSON_AddNumberToObject(item, "values", (double)fit->count);
        cJSON_AddStringToObject(item, "chosen", fit->chosen);
        for (int law = 0; law < PF_CANDIDATE_LAWS; law++)
            cJSON_AddNumberToObject(pf_draft_object(item, "ks_distance"),
                                    fit->laws.candidates[law].name,
                                    fit->laws.candidates[law].ks_distance);
    }
    pf_print_json(tree, err);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    g_autoptr(pf_trace) trace = NULL;
    g_autoptr(pf_draft) draft = pf_draft_new();
    g_autoptr(GArray) fits = g_array_new(FALSE, FALSE, sizeof(pf_link_fit));
    g_autoptr(pf_document) flags = NULL;
    const pf_log_config *config = pf_log_flags_read(&flags, arguments, err);
    if (!config || pf_trace_read_orderly(&trace, arguments->operands[0], config, err) < 0 ||
        pf_fit_trace(draft, trace, fits, err) < 0 || pf_draft_write(draft, path, err) < 0)
        return;
    if (pf_argument(arguments, &pf_flag_json))
        print_json(fits, err);
    else
        print_table(fits);
}

static const pf_flag *const flags[] = {&output_flag, PF_LOG_FLAGS, &pf_flag_json, NULL};

const pf_command pf_command_fit = {
    .name = "fit",
    .operands = "TRACE -o SCENARIO",
    .summary = "Write a scenario whose traffic is like a log's",
    .details = "For each link it fits the intervals, the sizes and the rates, and prints how well "
               "each law fits. Where none does, the scenario keeps the empirical distribution.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
