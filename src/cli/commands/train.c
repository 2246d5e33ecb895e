#include "cli/command.h"
#include "cli/log_flags.h"
#include "cli/print.h"
#include "estimate/timing/training.h"
#include "formats/io/output.h"

#include <math.h>

static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .is_required = true,
                                    .value = "FILE",
                                    .help = "Where to write the model. Required."};
static const pf_flag estimator_flag = {
    .name = "--estimator",
    .setting = "estimator",
    .value = "NAME",
    .help = "auto (the default), linear, cart, svr, ann, boost, or the baseline globem."};

typedef struct line {
    const char *phase;
    const pf_group *group;
    const char *method;
    const char *owner; /* of the fit */
    const char *element;
} line;

/* Sites are left out: they show as the owners of their elements' fits. */
static GArray *list_lines(const pf_model *model)
{
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(line));
    for (int phase = 0; phase < PF_PHASES; phase++) {
        const pf_phase_model *part = model->phases[phase];
        g_autoptr(GHashTable) parents = g_hash_table_new(NULL, NULL);
        for (guint i = 0; part && i < part->groups->len; i++)
            g_hash_table_add(parents, ((pf_group *)part->groups->pdata[i])->parent);
        for (guint i = 0; part && i < part->groups->len; i++) {
            const pf_group *group = part->groups->pdata[i];
            const pf_group *speaker = pf_group_speaker(group);
            const line added = {pf_phase_names[phase], group,
                                model->is_globem ? "globem" : speaker->timing.fit.estimator->name,
                                speaker->rows == group->rows ? "own"
                                : speaker->parent            ? "site"
                                                             : "grid",
                                group->name};
            if (!i || (!model->is_globem && !g_hash_table_contains(parents, group)))
                g_array_append_val(lines, added);
        }
        if (part && part->with_demand) {
            const pf_group *grid = part->with_demand->groups->pdata[0];
            const line added = {pf_phase_names[phase], grid, grid->timing.fit.estimator->name,
                                "own", "whole grid, with demand"};
            g_array_append_val(lines, added);
        }
    }
    return lines;
}

static void print_table(const GArray *lines)
{
    g_autoptr(GPtrArray) table = pf_cells_new();
    pf_cells_add(table, "component", "element", "rows", "method", "model", "validation error",
                 NULL);
    guint columns = table->len;
    for (guint i = 0; i < lines->len; i++) {
        const line *own = &g_array_index(lines, line, i);
        g_autofree char *error = g_strdup_printf("%.3f", own->group->validation_error);
        pf_label rows = pf_number_label(own->group->rows);
        pf_cells_add(table, own->phase, own->element, rows.text, own->method, own->owner,
                     isnan(own->group->validation_error) ? "-" : error, NULL);
    }
    pf_print_cells(table, columns);
}

static void print_json(const GArray *lines, const pf_left_out *left_out, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON *counts = cJSON_AddObjectToObject(tree, "left_out");
    cJSON_AddNumberToObject(counts, "out_of_order", (double)left_out->out_of_order);
    cJSON_AddNumberToObject(counts, "without_source", (double)left_out->without_source);
    cJSON_AddNumberToObject(counts, "without_end", (double)left_out->without_end);
    cJSON_AddNumberToObject(counts, "zero_duration", (double)left_out->instant);
    cJSON_AddNumberToObject(counts, "batches", (double)left_out->batches);
    cJSON *elements = cJSON_AddArrayToObject(tree, "elements");
    for (guint i = 0; i < lines->len; i++) {
        const line *own = &g_array_index(lines, line, i);
        cJSON *item = cJSON_CreateObject();
        cJSON_AddStringToObject(item, "component", own->phase);
        cJSON_AddStringToObject(item, "element", own->element);
        cJSON_AddNumberToObject(item, "rows", own->group->rows);
        cJSON_AddStringToObject(item, "method", own->method);
        cJSON_AddStringToObject(item, "model", own->owner);
        if (!isnan(own->group->validation_error))
            cJSON_AddNumberToObject(item, "validation_error", own->group->validation_error);
        cJSON_AddItemToArray(elements, item);
    }
    pf_print_json(tree, err);
}

static int read_traces(GPtrArray *traces, const pf_arguments *arguments, const char *output,
                       pf_error *err)
{
    const char *const *paths = arguments->operands;
    g_autoptr(pf_document) flags = NULL;
    const pf_log_config *config = pf_log_flags_read(&flags, arguments, err);
    if (!config)
        return -1;
    size_t before = err->count;
    for (const char *const *path = paths; *path; path++) {
        pf_trace *trace = NULL;
        if (pf_is_named_earlier(paths, path))
            return pf_fail(err, "%s: this trace is named twice; name it once", *path);
        if (pf_same_file(*path, output))
            pf_fail(err, "--output %s: this would overwrite a trace; name another file", output);
        else if (pf_trace_read_orderly(&trace, *path, config, err) == 0)
            g_ptr_array_add(traces, trace);
    }
    return pf_error_since(err, before);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    const char *method = pf_argument(arguments, &estimator_flag);
    method = method ? method : "auto";
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func((GDestroyNotify)pf_trace_free);
    g_auto(pf_output) output = {0};
    g_autoptr(pf_model) model = NULL;
    pf_left_out left_out;
    if (pf_train_check_method(method, err) < 0 || read_traces(traces, arguments, path, err) < 0 ||
        pf_output_open(&output, path, err) < 0 ||
        pf_train(&model, traces, method, &left_out, err) < 0)
        return;
    pf_model_write(output.stream, model);
    if (pf_output_commit(&output, err) < 0)
        return;
    g_autoptr(GArray) lines = list_lines(model);
    if (pf_argument(arguments, &pf_flag_json))
        print_json(lines, &left_out, err);
    else
        print_table(lines);
}

static const pf_flag *const flags[] = {&output_flag, &estimator_flag, PF_LOG_FLAGS, &pf_flag_json,
                                       NULL};

const pf_command pf_command_train = {
    .name = "train",
    .operands = "TRACE... -o FILE",
    .summary = "Learn a grid's timings from its logs",
    .details = "It prints, for each element, the rows used, the "
               "method, whose model it uses, and the median "
               "relative error on the later half of its rows, each predicted "
               "from earlier ones. Use the file with "
               "`replay --model`, or as a disk's \"model\".",
    .flags = flags,
    .least_operands = 1,
    .most_operands = G_MAXUINT,
    .run = run};
