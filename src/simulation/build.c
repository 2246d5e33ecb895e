#include "simulation/simulation.h"

#include "base/options/conditions.h"
#include "catalog/rse.h"
#include "formats/io/input.h"
#include "rucio/accounts.h"
#include "rucio/conveyor/source.h"
#include "simulation/scenario/generated_grid.h"
#include "storage/cloud/billing.h"

#include <malloc.h>
#include <math.h>

static int build_grid(pf_simulation *simulation, pf_error *err)
{
    const pf_scenario *scenario = simulation->scenario;
    pf_grid *grid = &simulation->grid;
    *grid = (pf_grid){.engine = pf_engine_new(),
                      .platform = simulation->inputs.platform,
                      .predictors = simulation->inputs.predictors,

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
                                              grid->billing, grid->predictors, grid->seed});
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
    return 0;
}

/* When their actors tie, they go in this order. */
static int open_services(pf_simulation *simulation, pf_error *err)
{
    const pf_scenario *scenario = simulation->scenario;
    const pf_grid *grid = &simulation->grid;
    pf_services *services = &simulation->services;
    size_t before = err->count;
    *services = (pf_services){
        .grid = grid,
        .rucio = pf_daemons_new(grid, scenario->rucio.values, &scenario->subscriptions)};
    pf_faults_open(&simulation->faults, grid, scenario->faults.values, services->rucio->judge, err);
    simulation->background = pf_background_start(grid, &scenario->background, err);
    pf_broker_open(&services->broker, grid, services->rucio->routing, &scenario->broker, err);
    const pf_section *sources =
        &((const pf_rucio_config *)scenario->rucio.values)->source_selection;
    if (!services->broker && sources->variant == &pf_source_by_forecast.table)
        pf_fail(err, "%s: a forecast needs the broker; add \"broker\": {} to the scenario",
                sources->where);
    pf_compute_open(&services->compute, grid, services->rucio->routing, &scenario->sites, err);
    pf_billing_check_routes(grid->billing, grid->storages, err);
    return pf_error_since(err, before);
}

static void open_workloads(pf_simulation *simulation, pf_error *err)
{
    const pf_sections *configs = &simulation->scenario->workloads;
    for (size_t i = 0; i < configs->count; i++) {
        pf_workload *workload = NULL;
        pf_workload_open(&workload, &simulation->services, &configs->items[i], i,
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
    if (!simulation->scenario || pf_error_since(err, before) < 0 ||
        build_grid(simulation, err) < 0 || open_services(simulation, err) < 0)
        return -1;
    pf_note_unmet_needs(document, err);
    open_workloads(simulation, err);
    simulation->series = pf_series_start(&simulation->services, &simulation->scenario->results,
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
    pf_compute_free(simulation->services.compute);
    pf_broker_free(simulation->services.broker);
    pf_background_free(simulation->background);
    pf_faults_free(simulation->faults);
    pf_daemons_free(simulation->services.rucio);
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
