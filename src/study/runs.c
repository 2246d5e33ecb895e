#include "study/runs.h"

#include "base/note.h"
#include "baselines/parts.h"

cJSON *pf_metrics_as_json(const pf_metrics *metrics)
{
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < pf_metrics_count(metrics); i++)
        cJSON_AddNumberToObject(object, pf_metrics_at(metrics, i)->name,
                                pf_metrics_at(metrics, i)->value);
    return object;
}

pf_metrics *pf_metrics_from_json(const cJSON *object)
{
    if (!object)
        return NULL;
    pf_metrics *metrics = pf_metrics_new();
    for (const cJSON *metric = object->child; metric; metric = metric->next)
        pf_metrics_put(metrics, metric->string, metric->valuedouble);
    return metrics;
}

pf_simulation *pf_simulation_for(const pf_run_request *request, const pf_runner *runner,
                                 pf_error *err)
{
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    g_autoptr(pf_registry) registry =
        request->registry ? pf_registry_ref(request->registry) : pf_standard_registry();
    if ((request->tree ? pf_scenario_from_tree(&document, registry, request->tree,
                                               request->scenario, request->assignments, err)
                       : pf_scenario_read(&document, registry, request->scenario,
                                          request->assignments, err)) == 0)
        pf_simulation_open(&simulation, document, runner->routers, err);
    return simulation;
}

int pf_rehearse(pf_simulation *simulation, pf_error *err)
{
    enum { LONG_RUN_S = 300 };
    const pf_grid *grid = simulation->services->grid;
    if (!pf_network_may_be_slow(grid->network))
        return 0;
    double cpu_s = pf_network_rehearse(grid->network, grid->duration_s);
    g_auto(pf_error) found = {0};
    /* If the rehearsal itself fails, the run will tell why. */
    if (pf_network_report(grid->network, &found) < 0)
        return pf_error_is_failure(&found) ? 0 : pf_fail(err, "%s", pf_error_first(&found));
    if (cpu_s > LONG_RUN_S) {
        bool is_hours = cpu_s > 2 * 3600;
        pf_note(err, PF_NOTE_HINT,
                "warning: %s follows every packet, and will take about %.0f %s of CPU for this; "
                "send fewer bytes, or choose the model flow",
                pf_scenario_section(simulation->scenario, "network")->variant->name,
                cpu_s / (is_hours ? 3600 : 60), is_hours ? "hours" : "minutes");
    }
    return 0;
}

static cJSON *run_scenario(const void *request, const pf_runner *runner, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = pf_simulation_for(request, runner, err);
    const pf_run_options options = pf_runner_options(runner);
    pf_run run = {0};
    int status = simulation ? pf_simulation_run(simulation, &options, &run, err) : -1;
    g_autoptr(pf_metrics) metrics = run.metrics;
    return status == 0 ? pf_metrics_as_json(metrics) : NULL;
}

typedef struct harvest {
    GPtrArray *runs;
    pf_error *err;
} harvest;

static void keep_run(void *context, guint index, const cJSON *result, const pf_error *problems)
{
    const harvest *kept = context;
    kept->runs->pdata[index] = pf_metrics_from_json(result);
    pf_error_copy(kept->err, problems, "");
}

GPtrArray *pf_run_tasks(const pf_runner *runner, pf_errand task, const void *arguments, size_t size,
                        guint count, pf_error *err)
{
    harvest kept = {g_ptr_array_new_with_free_func((GDestroyNotify)pf_metrics_free), err};
    g_ptr_array_set_size(kept.runs, (int)count);
    pf_runner_each(runner, &(pf_task_list){task, arguments, size, count, 0, keep_run, &kept});
    return kept.runs;
}

GPtrArray *pf_run_all(const pf_runner *runner, const pf_run_request *requests, guint count,
                      pf_error *err)
{
    return pf_run_tasks(runner, run_scenario, requests, sizeof *requests, count, err);
}

pf_metrics *pf_run_one(const pf_runner *runner, const pf_run_request *request, pf_error *err)
{
    g_autoptr(GPtrArray) runs = pf_run_all(runner, request, 1, err);
    return g_steal_pointer(&runs->pdata[0]);
}

static void clear_request(void *request)
{
    g_strfreev((char **)((pf_run_request *)request)->assignments);
}

GArray *pf_run_requests_new(void)
{
    GArray *requests = g_array_new(FALSE, FALSE, sizeof(pf_run_request));
    g_array_set_clear_func(requests, clear_request);
    return requests;
}

void pf_run_requests_add(GArray *requests, const char *scenario, const pf_attributes *first,
                         const pf_attributes *second)
{
    char **assignments = g_new0(char *, first->count + second->count + 1);
    for (size_t i = 0; i < first->count + second->count; i++) {
        const pf_attribute *item =
            i < first->count ? &first->items[i] : &second->items[i - first->count];
        assignments[i] = g_strconcat(item->key, "=", item->value, NULL);
    }
    const pf_run_request request = {.scenario = scenario,
                                    .assignments = (const char *const *)assignments};
    g_array_append_val(requests, request);
}

void pf_run_requests_add_seeds(GArray *requests, const char *scenario, const pf_attributes *set,
                               guint seeds)
{
    for (guint seed = 1; seed <= seeds; seed++) {
        const pf_label label = pf_number_label(seed);
        pf_run_requests_add(requests, scenario,
                            &(pf_attributes){&(pf_attribute){"seed", label.text}, 1}, set);
    }
}
