/* Checks the paper's orderings, and predicts each measured execution from a calibration on the
 * other executions of its application. */
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "judges/kind.h"
#include "study/calibrate/workflow_fit.h"
#include "study/runs.h"
#include "study/scratch.h"
#include "study/workflow_study.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

typedef struct options {
    pf_section orderings;
    pf_settings data_folders;
    double most_median_error;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, orderings, PF_OPT_SECTION), .table = &pf_scenario_validation.table,
     .required = true, .help = "Cases, and ratios between them."},
    {PF_KEY(options, data_folders, PF_OPT_TEXTS), .required = true,
     .help = "Those of the executions, inside the outside data."},
    {PF_KEY(options, most_median_error, PF_OPT_QUANTITY), .required = true, .help = "That passes."},
    {0}};

static GPtrArray *read_executions(const pf_validation *validation, pf_error *err)
{
    const pf_settings *folders = &((const options *)validation->options)->data_folders;
    GPtrArray *executions = g_ptr_array_new_with_free_func(pf_execution_free);
    for (size_t i = 0; i < folders->count; i++) {
        g_autofree char *folder = pf_validation_data(validation, folders->items[i].text);
        g_autoptr(GPtrArray) names = folder ? pf_list_files(folder, "") : g_ptr_array_new();
        for (guint j = 0; j < names->len; j++) {
            g_autofree char *path = g_build_filename(folder, names->pdata[j], NULL);
            pf_execution *execution =
                g_str_has_suffix(path, ".json") || g_str_has_suffix(path, ".json.gz")
                    ? pf_execution_read(path, 1, err)
                    : NULL;
            if (execution)
                g_ptr_array_add(executions, execution);
        }
    }
    return executions;
}

/* Through a calibration file and the whole simulator, as a user would. NAN if it has no peer. */
static double predict_unseen(const pf_validation *validation, const GPtrArray *executions,
                             const pf_execution *unseen, pf_error *err)
{
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (guint i = 0; i < executions->len; i++) {
        pf_execution *other = executions->pdata[i];
        if (other != unseen && g_str_equal(other->graph->application, unseen->graph->application))
            g_ptr_array_add(others, other);
    }
    g_auto(pf_scratch) scratch = {0};
    const char *path = others->len ? pf_scratch_path(&scratch, ".json", err) : NULL;
    if (!path)
        return NAN;
    g_autoptr(cJSON) calibration = pf_calibration_new();
    pf_calibration_fit(calibration, others, unseen->graph);
    g_autofree char *text = pf_json_text(calibration, false);
    g_file_set_contents(path, text, -1, NULL);
    g_autoptr(cJSON) scenario = pf_workflow_scenario(unseen->path, path);
    g_auto(pf_error) remarks = {0};
    g_autoptr(GPtrArray) runs =
        pf_run_all(validation->runner,
                   &(pf_run_request){.scenario = unseen->path, .tree = scenario}, 1, &remarks);
    if (remarks.count)
        pf_fail_run(err, "%s", pf_error_first(&remarks));
    return runs->pdata[0] ? pf_metrics_get(runs->pdata[0], "workflow.makespan_s") : NAN;
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    pf_validation orderings = *validation;
    orderings.options = given->orderings.values;
    g_auto(pf_error) remarks = {0};
    pf_scenario_validation.run(&orderings, &remarks);
    if (remarks.count)
        pf_fail_run(err, "%s", pf_error_first(&remarks));

    g_autoptr(GPtrArray) executions = read_executions(validation, err);
    g_autofree double *errors = g_new(double, executions->len + 1);
    size_t count = 0;
    for (guint i = 0; i < executions->len; i++) {
        const pf_execution *execution = executions->pdata[i];
        double predicted_s = predict_unseen(validation, executions, execution, err);
        g_autofree char *name = g_path_get_basename(execution->path);
        if (isnan(predicted_s))
            continue;
        pf_verdicts_add(validation->verdicts, validation->name, name, execution->makespan_s,
                        predicted_s, INFINITY);
        errors[count++] = fabs(predicted_s / execution->makespan_s - 1);
    }
    if (!count) {
        pf_validation_skip(validation, "`data`");
        return;
    }
    double most = given->most_median_error;
    pf_verdicts_add_range(validation->verdicts, validation->name, "median error, at most", most,
                          gsl_stats_median(errors, 1, count), 0, most);
    pf_verdicts_add(validation->verdicts, validation->name, "mean error", most,
                    gsl_stats_mean(errors, 1, count), INFINITY);
    pf_verdicts_add(validation->verdicts, validation->name, "worst error", most,
                    gsl_stats_max(errors, 1, count), INFINITY);
}

const pf_validation_kind pf_workflow_validation = {
    {.name = "workflow", .options = option_rows, .size = sizeof(options)}, run};
