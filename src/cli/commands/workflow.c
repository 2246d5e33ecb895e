#include "base/note.h"
#include "base/text.h"
#include "cli/execute.h"
#include "cli/print.h"
#include "cli/processes/workers.h"
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "formats/io/output.h"
#include "study/calibrate/workflow_fit.h"
#include "study/workflow_study.h"

#include <string.h>

static const pf_flag calibration_flag = {.name = "--calibration",
                                         .value = "FILE",
                                         .help = "For predict and advise: what calibrate wrote."};
static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .value = "FILE",
                                    .help = "For calibrate: where to write it. Required."};
static const pf_flag size_unit_flag = {
    .name = "--size-unit",
    .value = "SIZE",
    .help = "For calibrate: the workflow's key size_unit, such as 1kB."};
static const pf_flag vary_flag = {
    .name = "--vary",
    .setting = "vary",
    .value = "KEY=V1,V2,...",
    .repeats = true,
    .help = "For advise: the values to try, in place of the usual ones or beside them."};

static int gather(cJSON *calibration, GPtrArray *executions, const pf_arguments *arguments,
                  pf_error *err)
{
    size_t before = err->count;
    const char *unit = pf_argument(arguments, &size_unit_flag);
    double size_unit = 1;
    if (unit && !(pf_quantity_parse(&size_unit, unit, PF_UNIT_BYTES) && size_unit > 0))
        return pf_fail(err, "--size-unit %s: is no size; give one such as 1kB", unit);
    for (const char *const *path = arguments->operands + 1; *path; path++) {
        pf_content content = PF_CONTENT_TABLE;
        pf_execution *execution = NULL;
        if (pf_same_file(*path, pf_argument(arguments, &output_flag)))
            pf_fail(err, "%s: this would overwrite an input; name another output", *path);
        else if (pf_input_recognise(&content, *path, err) < 0)
            continue;
        else if (content != PF_CONTENT_JSON)
            pf_calibration_seed(calibration, *path, err);
        else if ((execution = pf_execution_read(*path, size_unit, err)))
            g_ptr_array_add(executions, execution);
        if (execution)
            pf_note(err, PF_NOTE_INPUT_READING, "%s has %u tasks, %u files with %s, and took %s",
                    *path, execution->graph->tasks->len, execution->graph->files->len,
                    pf_quantity_label(execution->graph->bytes, PF_UNIT_BYTES).text,
                    pf_quantity_label(execution->makespan_s, PF_UNIT_SECONDS).text);
    }
    return pf_error_since(err, before);
}

static void calibrate(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    if (!path) {
        pf_fail(err, "workflow calibrate needs a file to write; add -o FILE");
        return;
    }
    g_autoptr(cJSON) calibration = pf_calibration_new();
    g_autoptr(GPtrArray) executions = g_ptr_array_new_with_free_func(pf_execution_free);
    g_auto(pf_output) output = {0};
    if (gather(calibration, executions, arguments, err) < 0 ||
        pf_output_open(&output, path, err) < 0)
        return;
    pf_calibration_fit(calibration, executions, NULL);
    g_autofree char *text = pf_json_layout(calibration);
    fputs(text, output.stream);
    if (pf_output_commit(&output, err) < 0)
        return;
    if (pf_argument(arguments, &pf_flag_json))
        pf_print_json(g_steal_pointer(&calibration), err);
    else
        fputs(text, stdout);
}

static cJSON *scenario_of(const pf_arguments *arguments)
{
    return pf_workflow_scenario(arguments->operands[1], pf_argument(arguments, &calibration_flag));
}

static void predict(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GPtrArray) given = pf_argument_assignments(arguments);
    g_autoptr(GPtrArray) assignments = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (guint i = 0; i < given->len && given->pdata[i]; i++)
        g_ptr_array_add(assignments, pf_workflow_assignment(given->pdata[i]));
    g_autoptr(cJSON) scenario = scenario_of(arguments);
    pf_document *document = NULL;
    g_autoptr(pf_simulation) simulation = NULL;
    if (pf_scenario_from_tree(&document, arguments->registry, scenario, arguments->operands[1],
                              (const char *const *)assignments->pdata, err) == 0 &&
        pf_simulation_open(&simulation, document, NULL, err) == 0)
        pf_execute(simulation, arguments, err);
}

static cJSON *setup_as_json(const pf_advice *advice, guint index)
{
    cJSON *setup = cJSON_CreateObject();
    const char *const *assignments = advice->setups->pdata[index];
    cJSON_AddItemToObject(
        setup, "set",
        cJSON_CreateStringArray(assignments, (int)g_strv_length((char **)assignments)));
    cJSON *metrics = cJSON_AddObjectToObject(setup, "metrics");
    for (guint aim = 0; aim < PF_AIMS; aim++)
        cJSON_AddNumberToObject(metrics, pf_aim_metrics[aim],
                                advice->figures[index * PF_AIMS + aim]);
    return setup;
}

static void add_row(GPtrArray *table, const pf_advice *advice, const char *label, guint index)
{
    const double *figures = &advice->figures[(size_t)index * PF_AIMS];
    g_autofree char *setup = g_strjoinv(" ", advice->setups->pdata[index]);
    pf_cells_add(table, label, pf_quantity_label(figures[PF_BY_TIME], PF_UNIT_SECONDS).text,
                 pf_quantity_label(figures[PF_BY_COST], PF_UNIT_NONE).text,
                 pf_quantity_label(figures[PF_BY_ENERGY] / 3.6e6, PF_UNIT_NONE).text, setup, NULL);
}

static const char *const aim_names[] = {"fastest", "cheapest", "most_frugal"};

static void print_advice(const pf_advice *advice)
{
    g_autoptr(GPtrArray) table = pf_cells_new();
    pf_cells_add(table, "choice", "makespan", "node-hours", "kWh", "set-up", NULL);
    guint columns = table->len;
    for (guint aim = 0; aim < PF_AIMS; aim++)
        add_row(table, advice, aim == PF_BY_ENERGY ? "most frugal" : aim_names[aim],
                advice->best[aim]);
    for (guint i = 0; i < advice->front->len; i++)
        add_row(table, advice, "front", g_array_index(advice->front, guint, i));
    pf_print_cells(table, columns);
    printf("\nOf %u set-ups, %u are on the front: no other is as good in all three.\n",
           advice->setups->len, advice->front->len);
}

static void advise(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GPtrArray) fixed = pf_argument_assignments(arguments);

    g_autoptr(cJSON) scenario = scenario_of(arguments);
    g_auto(pf_advice) advice = {0};
    if (pf_workflow_advise(&advice, scenario, (const char *const *)fixed->pdata,
                           pf_argument_list(arguments, &vary_flag), arguments->registry,
                           &pf_workers, err) < 0)
        return;
    if (!pf_argument(arguments, &pf_flag_json)) {
        print_advice(&advice);
        return;
    }
    cJSON *tree = cJSON_CreateObject();
    cJSON_AddNumberToObject(tree, "setups", advice.setups->len);
    for (guint aim = 0; aim < PF_AIMS; aim++)
        cJSON_AddItemToObject(tree, aim_names[aim], setup_as_json(&advice, advice.best[aim]));
    cJSON *front = cJSON_AddArrayToObject(tree, "front");
    for (guint i = 0; i < advice.front->len; i++)
        cJSON_AddItemToArray(front, setup_as_json(&advice, g_array_index(advice.front, guint, i)));
    pf_print_json(tree, err);
}

static const struct action {
    const char *name;
    void (*run)(const pf_arguments *arguments, pf_error *err);
    const pf_flag *foreign[3]; /* of the other actions */
} actions[] = {{"calibrate", calibrate, {&calibration_flag, &vary_flag, &pf_flag_set}},
               {"predict", predict, {&output_flag, &size_unit_flag, &vary_flag}},
               {"advise", advise, {&output_flag, &size_unit_flag, &output_flag}}};

static void run_action(const struct action *action, const pf_arguments *arguments, pf_error *err)
{
    for (size_t i = 0; i < G_N_ELEMENTS(action->foreign); i++) {
        if (pf_argument(arguments, action->foreign[i])) {
            pf_fail(err, "workflow %s takes no %s; leave it out", action->name,
                    action->foreign[i]->name);
            return;
        }
    }
    if (action->run != calibrate && arguments->operands[2])
        pf_fail(err, "workflow %s takes one workflow; leave out \"%s\"", action->name,
                arguments->operands[2]);
    else
        action->run(arguments, err);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = arguments->operands[0]};
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        if (strcmp(actions[i].name, suggestion.wanted) == 0) {
            run_action(&actions[i], arguments, err);
            return;
        }
        pf_suggestion_offer(&suggestion, actions[i].name);
    }
    pf_fail(err, "workflow has no action \"%s\"; %s", suggestion.wanted,
            pf_suggestion_advice(&suggestion));
}

static const pf_flag *const flags[] = {&calibration_flag, &output_flag,  &size_unit_flag,
                                       &vary_flag,        &pf_flag_set,  &pf_flag_seed,
                                       &pf_flag_db,       &pf_flag_json, NULL};

const pf_command pf_command_workflow = {
    .name = "workflow",
    .operands = "calibrate|predict|advise WF...",
    .summary = "Predict a workflow's time, cost and energy, or find its best set-up",
    .details =
        "WF is WfFormat, an I/O trace, or one of pipeline, reduce, broadcast, blast and montage. "
        "calibrate takes measured executions, or a table of operation, size and time. "
        "--set and --vary take the workflow's keys by themselves, as in storage.nodes=5.",
    .flags = flags,
    .least_operands = 2,
    .most_operands = G_MAXUINT,
    .run = run};
