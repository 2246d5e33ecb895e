#include "study/sweep/trial.h"

#include "simulation/components.h"
#include "simulation/origin.h"
#include "study/runs.h"

void pf_trial_free(void *trial)
{
    pf_trial *self = trial;
    g_strfreev((char **)self->request.assignments);
    g_free((char *)self->point.settings);
    g_free((char *)self->point.fingerprint);
    g_free(self->failure);
    cJSON_Delete(self->notes);
    g_free(self);
}

char *pf_trial_fingerprint(const char *experiment, int64_t seed)
{
    g_autofree char *identity = g_strdup_printf("%s %" G_GINT64_FORMAT, experiment, seed);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
}

cJSON *pf_trial_check(const void *trial, const pf_runner *runner, pf_error *err)
{
    const pf_trial *self = *(pf_trial *const *)trial;
    const pf_run_request *own = &self->request;
    g_autoptr(pf_simulation) simulation = pf_simulation_for(own, runner, err);
    if (!simulation || pf_rehearse(simulation, err) < 0)
        return NULL;
    g_autoptr(pf_run_origin) origin = pf_origin_of(simulation, self->program, err);
    const char *unfit =
        own->tree || g_file_test(own->scenario, G_FILE_TEST_IS_REGULAR) ? NULL : own->scenario;
    for (guint i = 0; i < origin->inputs->len; i++)
        if (!pf_run_origin_input(origin, i)->digest)
            unfit = pf_run_origin_input(origin, i)->path;
    if (unfit) {
        pf_fail(err,
                "%s: every run must read it again, which a pipe or a changing file does not allow; "
                "save it as a file",
                unfit);
        return NULL;
    }
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "seed", (double)simulation->scenario->seed);
    cJSON_AddStringToObject(result, "experiment", origin->experiment);
    return result;
}

int pf_trial_require_experiment(const pf_trial *self, const char *experiment, int64_t seed,
                                pf_error *err)
{
    g_autofree char *fingerprint = experiment ? pf_trial_fingerprint(experiment, seed) : NULL;
    return g_strcmp0(fingerprint, self->point.fingerprint) == 0
               ? 0
               : pf_fail_run(err, "the scenario, one of its files or petaflow has changed since "
                                  "the sweep began; give the same command again");
}

cJSON *pf_trial_run(const void *trial, const pf_runner *runner, pf_error *err)
{
    const pf_trial *self = *(pf_trial *const *)trial;
    g_autoptr(pf_simulation) simulation = pf_simulation_for(&self->request, runner, err);
    g_autoptr(pf_run_origin) origin =
        simulation && self->database ? pf_origin_of(simulation, self->program, err) : NULL;
    g_autoptr(pf_store) store = NULL;
    if (!simulation ||
        (origin &&
         (pf_trial_require_experiment(self, origin->experiment, simulation->scenario->seed, err) <
              0 ||
          pf_store_open(&store, pf_whole_schema(), self->database, PF_STORE_WRITE, err) < 0)))
        return NULL;
    pf_run_options options = pf_runner_options(runner);
    options.store = store;
    options.point = &self->point;
    options.origin = origin;
    if (runner->beginning)
        runner->beginning();
    pf_run run;
    int status = pf_simulation_run(simulation, &options, &run, err);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "run", (double)run.id);
    if (status == 0)
        cJSON_AddItemToObject(result, "metrics", pf_metrics_as_json(run.metrics));
    pf_metrics_free(run.metrics);
    return result;
}
