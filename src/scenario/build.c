#include "scenario/simulation.h"

#include "base/conditions.h"
#include "catalog/rse.h"
#include "daemons/accounts.h"
#include "daemons/broker/broker.h"
#include "daemons/compute/site.h"
#include "daemons/daemons.h"
#include "daemons/source.h"
#include "formats/input.h"
#include "scenario/generated_grid.h"
#include "storage/cloud/billing.h"

#include <malloc.h>
#include <math.h>

static int build_grid(pf_simulation *simulation, pf_error *err)
{
    const pf_scenario *scenario = simulation->scenario;
    pf_grid *grid = &simulation->grid;
    *grid = (pf_grid){.engine = pf_engine_new(),
                      .platform = simulation->inputs.platform,
                      .timers = simulation->inputs.timers,

                      .recorder = pf_recorder_new(scenario->results.values),
                      .seed = (uint64_t)scenario->seed,
                      .duration_s = scenario->duration_s};
    grid->catalog = pf_catalog_new(pf_engine_clock(grid->engine), grid->seed);
    if (pf_network_open(&grid->network, grid->engine, grid->platform, &scenario->network,
                        grid->seed, err) < 0 ||
        pf_billing_open(&grid->billing, &scenario->cloud, grid->engine, grid->catalog,
                        grid->recorder, err) < 0)
        return -1;
    size_t before = err->count;
    grid->storages = pf_storages_new(
        grid->platform, &(pf_storage_context){grid->engine, grid->catalog, grid->recorder,
                                              grid->billing, grid->timers, grid->seed});
    for (size_t i = 0; i < scenario->rses.count; i++)
        pf_storages_add(grid->storages, &scenario->rses.items[i], err);
    if (pf_error_since(err, before) < 0)
        return -1;
    pf_catalog_list_rses(grid->catalog);
    pf_accounts_add(grid->catalog, &scenario->accounts);
    grid->manager = pf_manager_new(&(pf_manager_context){grid->engine, grid->platform,
                                                         grid->network, grid->catalog,
                                                         grid->recorder, grid->billing, grid->seed},
                                   &scenario->transfers, &scenario->fts);
    pf_daemons_open(grid, scenario->rucio.values, &scenario->subscriptions, scenario->faults.values,
                    err);
    simulation->background = pf_background_start(grid, &scenario->background, err);
    pf_broker_open(grid, &scenario->broker, err);
    const pf_section *sources =
        &((const pf_rucio_config *)scenario->rucio.values)->source_selection;
    if (!grid->broker && sources->variant == &pf_source_by_forecast.table)
        pf_fail(err, "%s: a forecast needs the broker; add \"broker\": {} to the scenario",
                sources->where);
    pf_compute_open(grid, &scenario->sites, err);
    pf_billing_check_routes(grid->billing, grid->storages, err);
    return pf_error_since(err, before);
}

static void open_workloads(pf_simulation *simulation, pf_error *err)
{
    const pf_sections *configs = &simulation->scenario->workloads;
    for (size_t i = 0; i < configs->count; i++) {
        pf_workload *workload = NULL;
        pf_workload_open(&workload, &simulation->grid, &configs->items[i], i,
                         simulation->inputs.traces->pdata[i], err);
        g_ptr_array_add(simulation->workloads, workload);
    }
}

/* About how long the run will be; infinite if that is unknown. */
static double horizon(const pf_simulation *simulation)
{
    double traced_s = 0;
    for (size_t i = 0; i < simulation->inputs.traces->len; i++) {
        const pf_trace *trace = simulation->inputs.traces->pdata[i];
        if (trace)
            traced_s =
                fmax(traced_s, pf_timestamp_seconds_between(trace->first_issue, trace->last_issue));
    }
    return isinf(simulation->grid.duration_s) && traced_s > 0 ? traced_s
                                                              : simulation->grid.duration_s;
}

static int build(pf_simulation *simulation, pf_error *err)
{
    pf_document *document = simulation->document;
    size_t before = err->count;
    pf_section root;
    pf_document_parse(&root, document, &pf_scenario_table, err);
    simulation->scenario = root.values;
    if (simulation->scenario && simulation->scenario->grid.where) {
        /* Without its sites, every name of one would be reported as unknown. */
        if (!simulation->scenario->grid.is_sound)
            return -1;
        simulation->scenario = pf_generated_grid_expand(document, simulation->scenario, err);
    }
    if (simulation->scenario)
        pf_inputs_load(&simulation->inputs, document, simulation->scenario, err);
    if (!simulation->scenario || pf_error_since(err, before) < 0 || build_grid(simulation, err) < 0)
        return -1;
    pf_note_unmet_needs(document, err);
    open_workloads(simulation, err);
    simulation->series = pf_series_start(&simulation->grid, &simulation->scenario->results,
                                         horizon(simulation), err);
    return pf_error_since(err, before);
}

int pf_simulation_build(pf_simulation **out, pf_document *document, pf_error *err)
{
    /* Fixed, so that a large array that grows is moved by the kernel and leaves no hole behind. */
    mallopt(M_MMAP_THRESHOLD, 64 * 1024);
    g_autoptr(pf_simulation) simulation = g_new(pf_simulation, 1);
    *simulation = (pf_simulation){.document = document,
                                  .given = cJSON_Duplicate(document->root, true),
                                  .paths = g_ptr_array_new_with_free_func(g_free),
                                  .read_since_us = g_get_real_time(),
                                  .workloads = g_ptr_array_new_with_free_func(pf_workload_free)};
    pf_input_list_paths(simulation->paths);
    int status = build(simulation, err);
    pf_input_list_paths(NULL);
    *out = status < 0 ? NULL : g_steal_pointer(&simulation);
    return status;
}

void pf_simulation_free(pf_simulation *simulation)
{
    if (!simulation)
        return;
    pf_grid *grid = &simulation->grid;
    pf_series_free(simulation->series);
    g_ptr_array_unref(simulation->workloads);
    pf_compute_free(grid->compute);
    pf_broker_free(grid->broker);
    pf_background_free(simulation->background);
    pf_daemons_free(grid->daemons);
    pf_manager_free(grid->manager);
    pf_network_free(grid->network);
    pf_storages_free(grid->storages);
    pf_billing_free(grid->billing);
    pf_catalog_free(grid->catalog);
    pf_recorder_free(grid->recorder);
    pf_engine_free(grid->engine);
    pf_inputs_clear(&simulation->inputs);
    g_ptr_array_unref(simulation->paths);
    cJSON_Delete(simulation->given);
    pf_document_free(simulation->document);
    g_free(simulation);
}
