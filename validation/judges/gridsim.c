/* Compares times with GridSim's: the project's own cases, worked out from its rules, and those of
 * the real program in the outside data. Each is a JSON file of flows, or of operations on a device.
 */
#include "base/note.h"
#include "baselines/gridsim/device.h"
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "judges/gridsim_case.h"
#include "judges/kind.h"
#include "study/runs.h"
#include "study/scratch.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

typedef struct options {
    pf_setting cases;
    pf_setting data_folder;
    double tolerance_s;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, cases, PF_OPT_PATH), .required = true,
     .help = "The folder of the project's own cases."},
    {PF_KEY(options, data_folder, PF_OPT_TEXT), .required = true,
     .help = "That of further ones, inside the outside data."},
    {PF_QUANTITY("tolerance", options, tolerance_s, PF_UNIT_SECONDS), .required = true,
     .help = "Of each time."},
    {0}};

static bool says(const cJSON *object, const char *key, const char *text)
{
    return g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(object, key)), text) == 0;
}

static void judge(const pf_validation *validation, const char *stem, size_t index,
                  double expected_s, double obtained_s)
{
    double slack_s = ((const options *)validation->options)->tolerance_s;
    g_autofree char *name = g_strdup_printf("%s %zu", stem, index + 1);
    pf_verdicts_add_range(validation->verdicts, validation->name, name, expected_s, obtained_s,
                          expected_s - slack_s, expected_s + slack_s);
}

static void run_device(const pf_validation *validation, const cJSON *reference, const char *name)
{
    const cJSON *given = cJSON_GetObjectItem(reference, "device");
    const pf_gridsim_specs specs = {pf_json_number_of(given, "max_transfer_rate"),
                                    pf_json_number_of(given, "access_time_s"),
                                    pf_json_number_of(given, "rewind_time_s")};
    pf_gridsim_device *device = pf_gridsim_device_new(
        &specs, says(given, "kind", "tape"), 1e6 * pf_json_number_of(given, "capacity_mb"));
    g_autofree char *stem = g_strconcat(name, ": operation", NULL);
    const cJSON *operation = NULL;
    size_t index = 0;
    cJSON_ArrayForEach(operation, cJSON_GetObjectItem(reference, "operations"))
    {
        const pf_access access = {
            says(operation, "op", "read") ? PF_READ : PF_WRITE,
            g_quark_from_string(cJSON_GetStringValue(cJSON_GetObjectItem(operation, "file"))),
            llround(1e6 * pf_json_number_of(operation, "size_mb"))};
        judge(validation, stem, index++, pf_json_number_of(operation, "gridsim_time_s"),
              pf_gridsim_device_use(device, &access));
    }
    pf_gridsim_device_free(device);
}

static void run_network(const pf_validation *validation, const cJSON *reference, const char *name,
                        pf_error *err)
{
    g_auto(pf_scratch) scratch = {0};
    g_autoptr(pf_draft) draft = pf_draft_new();
    pf_gridsim_case_draft(draft, reference);
    const char *scenario = pf_scratch_keep(&scratch, draft, err);
    pf_metrics *metrics =
        scenario ? pf_run_one(validation->runner, &(pf_run_request){.scenario = scenario}, err)
                 : NULL;
    const cJSON *flows = cJSON_GetObjectItem(reference, "flows");
    size_t count = (size_t)cJSON_GetArraySize(flows);
    g_autofree double *expected_s = g_new(double, count + 1);
    g_autofree double *obtained_s = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *metric = g_strdup_printf("workload.last_end_s[%zu]", i);
        expected_s[i] = pf_json_number_of(cJSON_GetArrayItem(flows, (int)i), "gridsim_end_s");
        obtained_s[i] = metrics ? pf_metrics_get(metrics, metric) : NAN;
    }
    pf_metrics_free(metrics);
    /* GridSim's threads then deal the times out differently in each run. */
    if (cJSON_IsTrue(cJSON_GetObjectItem(reference, "order_ambiguous"))) {
        gsl_sort(expected_s, 1, count);
        gsl_sort(obtained_s, 1, count);
    }
    g_autofree char *stem = g_strconcat(name, ": end of flow", NULL);
    for (size_t i = 0; i < count; i++)
        judge(validation, stem, i, expected_s[i], obtained_s[i]);
}

static void run_folder(const pf_validation *validation, const char *folder, const char *origin,
                       pf_error *err)
{
    g_autoptr(GPtrArray) names = pf_list_files(folder, ".json");
    for (guint i = 0; i < names->len; i++) {
        const char *file_name = names->pdata[i];
        g_autofree char *path = g_build_filename(folder, file_name, NULL);
        g_autofree char *name = g_strdup_printf(
            "%s%.*s", origin, (int)(strlen(file_name) - strlen(".json")), file_name);
        g_autoptr(pf_document) file = NULL;
        size_t before = err->count;
        if (pf_json_read(&file, path, err) < 0)
            continue;
        if (says(file->root, "mode", "storage"))
            run_device(validation, file->root, name);
        else
            run_network(validation, file->root, name, err);
        if (pf_error_since(err, before) < 0)
            pf_fail(err, "%s: this case gave the faults above; correct it", path);
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    run_folder(validation, given->cases.text, "own: ", err);
    g_autofree char *outside = pf_validation_data(validation, given->data_folder.text);
    if (outside)
        run_folder(validation, outside, "", err);
    else
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "without the folder %s in `data`, only the project's own GridSim cases ran",
                given->data_folder.text);
}

const pf_validation_kind pf_gridsim_validation = {
    {.name = "gridsim", .options = option_rows, .size = sizeof(options)}, run};
