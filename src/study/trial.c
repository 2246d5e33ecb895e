#include "study/trial.h"

#include "base/interrupt.h"
#include "formats/input.h"
#include "formats/json.h"
#include "scenario/plugins.h"

void pf_trial_free(void *trial)
{
    pf_trial *self = trial;
    g_strfreev((char **)self->request.assignments);
    g_free((char *)self->point.settings);
    g_free((char *)self->point.fingerprint);
    g_free(self->failure);
    g_free(self);
}

static void absorb_file(GChecksum *sum, const char *path)
{
    FILE *file = fopen(path, "rbe");
    guchar block[1 << 16];
    for (size_t length; file && (length = fread(block, 1, sizeof block, file));)
        g_checksum_update(sum, block, (gssize)length);
    if (file)
        fclose(file);
}

const char *pf_program_digest(void)
{
    static char *digest;
    if (!digest) {
        g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
        absorb_file(sum, "/proc/self/exe");
        for (const char *const *path = pf_plugin_paths(); *path; path++)
            absorb_file(sum, *path);
        digest = g_strdup(g_checksum_get_string(sum));
    }
    return digest;
}

cJSON *pf_trial_check(const void *request, pf_error *err)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    pf_input_list_paths(paths);
    const pf_simulation *simulation = pf_request_build(request, err);
    pf_input_list_paths(NULL);
    if (!simulation)
        return NULL;
    cJSON *scenario = simulation->document->root;
    cJSON_DeleteItemFromObjectCaseSensitive(scenario, "seed");
    g_autofree char *text = pf_json_text(scenario, false);
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(sum, (const guchar *)text, -1);
    for (guint i = 0; i < paths->len; i++) {
        const char *path = paths->pdata[i];
        if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
            pf_fail(
                err,
                "%s: every run must read it again, which a pipe does not allow; save it as a file",
                path);
        else if (!g_str_equal(path, ((const pf_run_request *)request)->scenario))
            absorb_file(sum, path);
    }
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "seed", (double)simulation->scenario->seed);
    cJSON_AddStringToObject(result, "digest", g_checksum_get_string(sum));
    return result;
}

static bool may_go_on(void *context, double share, double now_s)
{
    (void)context, (void)share, (void)now_s;
    return !pf_is_interrupted();
}

cJSON *pf_trial_run(const void *trial, pf_error *err)
{
    const pf_trial *self = *(pf_trial *const *)trial;
    pf_simulation *simulation = pf_request_build(&self->request, err);
    g_autoptr(pf_store) store = NULL;
    if (!simulation ||
        (self->database && pf_store_open(&store, self->database, PF_STORE_WRITE, err) < 0))
        return NULL;
    /* The terminal and the parent may each send one. */
    pf_interrupt_catch(false);
    pf_run run;
    int status = pf_simulation_run(
        simulation, &(pf_run_options){store, may_go_on, NULL, &self->point}, &run, err);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "run", (double)run.id);
    if (status == 0)
        cJSON_AddItemToObject(result, "metrics", pf_metrics_as_json(run.metrics));
    pf_metrics_free(run.metrics);
    return result;
}
