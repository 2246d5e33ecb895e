/* Simulations, timed from within. */
#include "benchmark.h"

#include "baselines/parts.h"
#include "cli/processes/workers.h"
#include "simulation/simulation.h"
#include "study/runs.h"
#include "workload/replay/replay.h"

#include <stdlib.h>
#include <time.h>

typedef struct request {
    const char *scenario;
    const char *const *assignments;
} request;

static void add_durations(cJSON *result, const pf_workload *workload)
{
    cJSON *durations = cJSON_AddArrayToObject(result, "durations");
    const pf_simulated_row *rows = pf_replay_times(workload);
    for (size_t i = 0; i < workload->trace->count; i++)
        cJSON_AddItemToArray(durations, cJSON_CreateNumber(rows[i].ended_s - rows[i].started_s));
}

static cJSON *measure(const void *argument, const pf_runner *runner, pf_error *err)
{
    (void)runner;
    const request *asked = argument;
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    g_autoptr(pf_registry) registry = pf_standard_registry();
    if (pf_scenario_read(&document, registry, asked->scenario, asked->assignments, err) < 0 ||
        pf_simulation_open(&simulation, document, NULL, err) < 0)
        return NULL;
    pf_run run;
    clock_t start = clock();
    if (pf_simulation_run(simulation, &(pf_run_options){0}, &run, err) < 0)
        return NULL;
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "cpu_s", (double)(clock() - start) / CLOCKS_PER_SEC);
    cJSON_AddItemToObject(result, "metrics", pf_metrics_as_json(run.metrics));
    const pf_workload *first =
        simulation->services->workloads->len ? simulation->services->workloads->pdata[0] : NULL;
    if (first && first->trace)
        add_durations(result, first);
    return result;
}

cJSON *bench_run(const char *scenario, const char *const *assignments)
{
    g_auto(pf_error) err = {0};
    cJSON *result = pf_runner_call(&pf_workers, measure, &(request){scenario, assignments}, &err);
    if (!result) {
        fprintf(stderr, "%s\n", pf_error_text(&err));
        exit(1);
    }
    return result;
}

double bench_number(const cJSON *result, const char *name)
{
    const cJSON *own = cJSON_GetObjectItem(result, name);
    return cJSON_GetNumberValue(
        own ? own : cJSON_GetObjectItem(cJSON_GetObjectItem(result, "metrics"), name));
}
