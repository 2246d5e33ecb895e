#include "baselines/parts.h"
#include "cli/command.h"
#include "cli/execute.h"
#include "cli/log_flags.h"
#include "cli/print.h"
#include "compute/workflow/options.h"
#include "formats/importer.h"
#include "formats/prices/price_list.h"
#include "formats/tables/layout.h"
#include "formats/tables/load_series.h"
#include "formats/tables/mount_log.h"
#include "formats/workflows/graph.h"
#include "simulation/simulation.h"
#include "study/calibrate/workflow_fit.h"

/* Each check returns what it found, in words, or NULL. */

static char *describe_platform(const pf_platform *platform)
{
    return g_strdup_printf("%u hosts and %u links", pf_platform_hosts(platform)->len,
                           pf_platform_links(platform)->len);
}

static char *check_platform(const char *path, pf_error *err)
{
    g_autoptr(pf_platform_file) file = NULL;
    pf_platform *platform = NULL;
    if (pf_platform_file_read(&file, &(pf_platform_config){.file.text = path}, err) < 0 ||
        pf_platform_open(&platform, NULL, file, (const char *const[]){NULL}, err) < 0)
        return NULL;
    g_autofree char *parts = describe_platform(platform);
    pf_platform_free(platform);
    return g_strconcat("a platform of ", parts, NULL);
}

static char *check_scenario(const pf_arguments *arguments, pf_error *err)
{
    /* A scenario says how to read its logs by keys. */
    static const pf_flag *const applicable[] = {&pf_flag_set, NULL};
    pf_speak_of_flags(applicable);
    g_autoptr(pf_simulation) simulation = pf_open_scenario(arguments, err);
    if (!simulation || pf_rehearse(simulation, err) < 0)
        return NULL;
    g_autofree char *parts = describe_platform(simulation->services->grid->platform);
    return g_strdup_printf("a scenario of %u storage elements and %u workloads, on %s",
                           pf_rse_count(simulation->services->grid->catalog),
                           simulation->services->workloads->len, parts);
}

static char *check_trace(const pf_arguments *arguments, const char *const *assignments,
                         pf_error *err)
{
    pf_document *document = NULL;
    g_autoptr(pf_simulation) simulation = NULL;
    if (pf_log_flags_scenario(&document, arguments, NULL, assignments, err) < 0 ||
        pf_simulation_open(&simulation, document, NULL, err) < 0 ||
        pf_rehearse(simulation, err) < 0)
        return NULL;
    const pf_trace *trace =
        simulation->inputs.traces->len ? simulation->inputs.traces->pdata[0] : NULL;
    if (!trace)
        return g_strdup("a trace, which --set has replaced");
    g_autofree char *files =
        trace->batches ? g_strdup_printf(", %" G_GINT64_FORMAT " files", trace->files) : NULL;
    return g_strdup_printf(
        "a trace of %zu rows%s and %s between %u endpoints, over %s", trace->count,
        files ? files : "", pf_quantity_label(trace->bytes, PF_UNIT_BYTES).text,
        pf_names_count(trace->endpoints),
        pf_quantity_label(pf_timestamp_seconds_between(trace->first_issue, trace->last_issue),
                          PF_UNIT_SECONDS)
            .text);
}

static char *check_model(const char *path, pf_error *err)
{
    g_autoptr(pf_model) model = NULL;
    if (pf_model_read(&model, path, err) < 0)
        return NULL;
    double rows = ((const pf_group *)model->phases[PF_STORAGE]->groups->pdata[0])->rows;
    if (model->is_correction)
        return g_strdup_printf("a correction of a physical model, trained on %.0f rows%s", rows,
                               model->is_only_noise ? ", that holds only noise" : "");
    return g_strdup_printf("a model of %u endpoints, trained on %.0f rows", model->endpoints->len,
                           rows);
}

static char *check_calibration(const char *path, pf_error *err)
{
    g_autoptr(pf_document) document = NULL;
    return pf_calibration_read(&document, path, err) ? g_strdup("a calibration for workflows")
                                                     : NULL;
}

static char *check_workflow(const char *path, pf_error *err)
{
    g_autoptr(pf_graph) graph = pf_graph_read(path, (pf_graph_reading){.size_unit = 1}, err);
    return graph ? g_strdup_printf("a workflow of %u tasks", graph->tasks->len) : NULL;
}

static char *check_prices(const char *path, pf_error *err)
{
    g_autoptr(GHashTable) prices = pf_price_list_new();
    return pf_price_list_read(prices, path, err) < 0
               ? NULL
               : g_strdup_printf("a list of %u prices", g_hash_table_size(prices));
}

/* Only a scenario says what a cartridge holds. */
static char *check_layout(const char *path, pf_error *err)
{
    pf_layout *layout = pf_layout_new();
    char *found = pf_layout_read(layout, path, (int64_t)PF_MAX_BYTES, err) < 0
                      ? NULL
                      : g_strdup_printf("a tape layout of %u files", layout->files->len);
    pf_layout_free(layout);
    return found;
}

static char *check_mounts(const char *path, pf_error *err)
{
    g_autoptr(GArray) mounts = g_array_new(FALSE, FALSE, sizeof(pf_logged_mount));
    pf_names *cartridges = pf_names_new();
    int status = pf_mount_log_read(mounts, cartridges, path, err);
    pf_names_free(cartridges);
    return status < 0 ? NULL : g_strdup_printf("a log of %u mounts", mounts->len);
}

static char *check_loads(const char *path, pf_error *err)
{
    g_autoptr(GArray) steps = pf_load_series_read(path, err);
    return steps ? g_strdup_printf("a series of %u loads", steps->len) : NULL;
}

static char *check_measurements(const char *path, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(cJSON) calibration = pf_calibration_new();
    pf_calibration_seed(calibration, path, err);
    return err->count > before ? NULL : g_strdup("measurements for `petaflow workflow calibrate`");
}

static char *check_import(const char *path, pf_error *err)
{
    g_autoptr(pf_draft) draft = pf_draft_new();
    g_autoptr(pf_registry) registry = pf_standard_registry();
    return pf_import(draft, registry, (const char *const[]){path, NULL}, NULL, "", err) < 0
               ? NULL
               : g_strdup("an input for `petaflow import`");
}

static char *check_file(const char *path, const pf_arguments *arguments, pf_error *err)
{
    static char *(*const checks[])(const char *,
                                   pf_error *) = {[PF_FILE_PLATFORM] = check_platform,
                                                  [PF_FILE_MODEL] = check_model,
                                                  [PF_FILE_CALIBRATION] = check_calibration,
                                                  [PF_FILE_WORKFLOW] = check_workflow,
                                                  [PF_FILE_PRICES] = check_prices,
                                                  [PF_FILE_LAYOUT] = check_layout,
                                                  [PF_FILE_MOUNTS] = check_mounts,
                                                  [PF_FILE_LOADS] = check_loads,
                                                  [PF_FILE_MEASUREMENTS] = check_measurements,
                                                  [PF_FILE_IMPORT] = check_import};
    g_autoptr(GPtrArray) list = pf_argument_assignments(arguments);
    const char *const *assignments = (const char *const *)list->pdata;
    pf_file_kind found = PF_FILE_LOG;
    if (!pf_log_flag_given(arguments) && !pf_argument(arguments, &pf_flag_from) &&
        pf_file_kind_of(&found, arguments->registry, path, err) < 0)
        return NULL;
    if (found == PF_FILE_LOG)
        return check_trace(arguments, assignments, err);
    bool has_platform = pf_argument(arguments, &pf_flag_platform) != NULL;
    if (has_platform || (found != PF_FILE_SCENARIO && found != PF_FILE_MODEL && *assignments)) {
        pf_fail(err, "%s: %s does not apply to this kind of file; leave it out", path,
                has_platform ? "--platform" : "--set");
        return NULL;
    }
    return found == PF_FILE_SCENARIO ? check_scenario(arguments, err) : checks[found](path, err);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autofree char *path = g_filename_display_name(arguments->operands[0]);
    g_autofree char *found = check_file(arguments->operands[0], arguments, err);
    if (!pf_argument(arguments, &pf_flag_json)) {
        if (found)
            printf("%s is ok: %s\n", path, found);
        return;
    }
    cJSON *tree = cJSON_CreateObject();
    cJSON_AddStringToObject(tree, "file", path);
    cJSON_AddBoolToObject(tree, "ok", found != NULL);
    if (err->count)
        cJSON_AddStringToObject(tree, "code", pf_error_name(err->code));
    cJSON *problems = cJSON_AddArrayToObject(tree, "problems");
    for (size_t i = 0; err->problems && i < err->problems->len; i++) {
        g_autofree char *text = pf_with_flags(err->problems->pdata[i]);
        cJSON_AddItemToArray(problems, cJSON_CreateString(text));
    }
    pf_print_json(tree, err);
}

static const pf_flag *const flags[] = {&pf_flag_set,    &pf_flag_platform, PF_LOG_FLAGS,
                                       &pf_flag_plugin, &pf_flag_json,     NULL};

const pf_command pf_command_check = {
    .name = "check",
    .operands = "FILE",
    .summary = "List all that is wrong with a scenario, a log or any other input",
    .details = "The kind of file is recognised by its content. A scenario is checked with the "
               "files that it names, and with the routes that it would use.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
