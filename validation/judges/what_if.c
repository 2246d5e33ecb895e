#include "judges/what_if.h"

#include "baselines/parts.h"
#include "study/calibrate/grid/calibration.h"
#include "study/runs.h"

static bool may_go_on(void *runner, double share)
{
    (void)share;
    return !pf_runner_is_stopped(runner);
}

static cJSON *calibrate(const void *argument, const pf_runner *runner, pf_error *err)
{
    const pf_what_if *question = argument;
    g_autoptr(pf_registry) registry = pf_standard_registry();
    const pf_calibration_request request = {.logs = (const char *const[]){question->trace, NULL},
                                            .platform = question->platform,
                                            .output = question->scenario,
                                            .registry = registry,
                                            .progress = may_go_on,
                                            .context = (void *)runner};
    g_auto(pf_calibration) result = {0};
    if (pf_calibrate(&result, &request, err) == 0)
        pf_calibration_write(&result, request.output, err);
    return NULL;
}

static GStrv assignments_of(const pf_what_if *question)
{
    GPtrArray *list = g_ptr_array_new();
    if (question->network)
        g_ptr_array_add(list, g_strconcat("network.model=", question->network, NULL));
    if (question->slots) {
        g_ptr_array_add(list, g_strdup("workloads.0.queue=true"));
        g_ptr_array_add(list, g_strdup_printf("transfers.slots=%d", question->slots));
    }
    g_ptr_array_add(list, NULL);
    return (GStrv)g_ptr_array_free(list, FALSE);
}

static cJSON *replay(const void *argument, const pf_runner *runner, pf_error *err)
{
    const pf_what_if *question = argument;
    const pf_replay_paths paths = {question->trace, question->scenario, question->platform};
    g_autoptr(pf_registry) registry = pf_standard_registry();
    g_auto(GStrv) assignments = assignments_of(question);
    pf_document *document = NULL;
    g_autoptr(pf_simulation) simulation = NULL;
    if (pf_scenario_for_trace(&document, registry, &paths, (const char *const *)assignments, err) <
            0 ||
        pf_simulation_open(&simulation, document, runner->routers, err) < 0)
        return NULL;
    const pf_run_options options = pf_runner_options(runner);
    pf_run run = {0};
    int status = pf_simulation_run(simulation, &options, &run, err);
    g_autoptr(pf_metrics) metrics = run.metrics;
    return status == 0 ? pf_metrics_as_json(metrics) : NULL;
}

static GPtrArray *run_each(const pf_runner *runner, pf_errand task, const GArray *questions,
                           pf_error *err)
{
    return pf_run_tasks(runner, task, questions->data, sizeof(pf_what_if), questions->len, err);
}

int pf_what_if_calibrate(const pf_runner *runner, const GArray *questions, pf_error *err)
{
    size_t before = err->count;
    g_ptr_array_unref(run_each(runner, calibrate, questions, err));
    return pf_runner_is_stopped(runner) ? -1 : pf_error_since(err, before);
}

GPtrArray *pf_what_if_replay(const pf_runner *runner, const GArray *questions, pf_error *err)
{
    return run_each(runner, replay, questions, err);
}
