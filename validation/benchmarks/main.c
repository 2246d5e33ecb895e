#include "benchmark.h"

#include "scenario/simulation.h"
#include "study/isolated.h"
#include "workload/replay.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const struct {
    const char *name;
    void (*run)(void);
} benchmarks[] = {
    {"quiet-load", bench_quiet_load}, {"long-run", bench_long_run}, {"rules", bench_rules},
    {"learning", bench_learning},     {"tape", bench_tape},         {"carousel", bench_carousel},
    {"forecast", bench_forecast},     {"networks", bench_networks}, {"workflow", bench_workflow}};

typedef struct request {
    const char *scenario;
    const char *const *assignments;
} request;

void bench_write(const char *name, const char *text)
{
    if (!g_file_set_contents(name, text, -1, NULL)) {
        perror(name);
        exit(1);
    }
}

static char *data_folder;

char *bench_data(const char *path)
{
    g_autofree char *full = data_folder ? g_build_filename(data_folder, path, NULL) : NULL;
    return full && g_file_test(full, G_FILE_TEST_EXISTS) ? g_steal_pointer(&full) : NULL;
}

static void add_durations(cJSON *result, const pf_workload *workload)
{
    cJSON *durations = cJSON_AddArrayToObject(result, "durations");
    const pf_simulated_row *rows = pf_replay_times(workload);
    for (size_t i = 0; i < workload->trace->count; i++)
        cJSON_AddItemToArray(durations, cJSON_CreateNumber(rows[i].ended_s - rows[i].started_s));
}

static cJSON *measure(const void *argument, pf_error *err)
{
    const request *asked = argument;
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    if (pf_scenario_read(&document, asked->scenario, asked->assignments, err) < 0 ||
        pf_simulation_build(&simulation, document, err) < 0)
        return NULL;
    pf_run run;
    clock_t start = clock();
    if (pf_simulation_run(simulation, &(pf_run_options){0}, &run, err) < 0)
        return NULL;
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "cpu_s", (double)(clock() - start) / CLOCKS_PER_SEC);
    cJSON_AddItemToObject(result, "metrics", pf_metrics_as_json(run.metrics));
    const pf_workload *first = simulation->workloads->len ? simulation->workloads->pdata[0] : NULL;
    if (first && first->trace)
        add_durations(result, first);
    return result;
}

cJSON *bench_run(const char *scenario, const char *const *assignments)
{
    pf_error err = {0};
    cJSON *result = pf_isolated_call(measure, &(request){scenario, assignments}, &err);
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

void bench_report(const char *what, double value, const char *unit, const char *target)
{
    printf("  %-52s %10.4g %-6s%s%s\n", what, value, unit, target ? "target: " : "",
           target ? target : "");
    fflush(stdout);
}

static void remove_scratch(const char *folder)
{
    g_autoptr(GDir) entries = g_dir_open(".", 0, NULL);
    for (const char *name; (name = g_dir_read_name(entries));)
        g_remove(name);
    g_rmdir(folder);
}

int main(int argc, char **argv)
{
    if (g_getenv("PETAFLOW_DATA"))
        data_folder = g_canonicalize_filename(g_getenv("PETAFLOW_DATA"), NULL);
    g_autofree char *folder = g_dir_make_tmp("petaflow-benchmarks-XXXXXX", NULL);
    if (!folder || g_chdir(folder) < 0) {
        perror("the scratch folder");
        return 1;
    }
    int ran = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(benchmarks); i++) {
        if (argc > 1 && !g_strv_contains((const char *const *)argv + 1, benchmarks[i].name))
            continue;
        puts(benchmarks[i].name);
        benchmarks[i].run();
        ran++;
    }
    remove_scratch(folder);
    if (ran >= argc - 1)
        return 0;
    fputs("usage: petaflow-benchmarks [NAME...], with names from:\n", stderr);
    for (size_t i = 0; i < G_N_ELEMENTS(benchmarks); i++)
        fprintf(stderr, "  %s\n", benchmarks[i].name);
    return 2;
}
