#include "simulation/simulation.h"

#include "simulation/components.h"
#include "simulation/scenario/generated_grid.h"

extern const pf_component pf_workload_component;

static int assemble(pf_simulation *simulation, pf_routers *routers, pf_error *err)
{
    pf_document *document = simulation->document;
    size_t before = err->count;
    pf_scenario *scenario = pf_scenario_parse(document, err);
    /* Without a generated grid's sites, every name of one would be reported as unknown. */
    if (!scenario || (scenario->grid.where && !scenario->grid.is_sound))
        return -1;
    if (scenario->grid.where)
        pf_generated_grid_expand(document, scenario, err);
    simulation->scenario = scenario;
    pf_inputs_load(&simulation->inputs, document, scenario, routers, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    pf_note_unmet_needs(document, err);
    simulation->assembly =
        (pf_assembly){.document = document,
                      .engine = pf_engine_new(),
                      .platform = simulation->inputs.platform,
                      .recorder = pf_recorder_new(pf_scenario_section(scenario, "results")->values),
                      .predictors = simulation->inputs.predictors,
                      .traces = simulation->inputs.traces,
                      .seed = (uint64_t)scenario->seed,
                      .duration_s = scenario->duration_s};
    pf_components_open(&simulation->assembly, scenario + 1, err);
    simulation->services = pf_opened(&simulation->assembly, &pf_workload_component);
    pf_platform_check_routing(simulation->inputs.platform, err);
    return pf_error_since(err, before);
}

int pf_simulation_open(pf_simulation **out, pf_document *document, pf_routers *routers,
                       pf_error *err)
{
    return pf_simulation_open_with(out, document, routers, &(pf_loan){0}, err);
}

int pf_simulation_open_with(pf_simulation **out, pf_document *document, pf_routers *routers,
                            const pf_loan *loan, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = g_new(pf_simulation, 1);
    *simulation = (pf_simulation){.document = document,
                                  .inputs.loan = *loan,
                                  .given = cJSON_Duplicate(document->root, true),
                                  .read_since_us = g_get_real_time()};
    g_ptr_array_unref(pf_error_take_paths(err)); /* those of earlier work */
    int status = assemble(simulation, routers, err);
    simulation->paths = pf_error_take_paths(err);
    *out = status < 0 ? NULL : g_steal_pointer(&simulation);
    return status;
}

void pf_simulation_close(pf_simulation *simulation)
{
    if (!simulation)
        return;
    pf_components_close(&simulation->assembly);
    pf_recorder_free(simulation->assembly.recorder);
    pf_engine_free(simulation->assembly.engine);
    pf_inputs_clear(&simulation->inputs);
    g_ptr_array_unref(simulation->paths);
    cJSON_Delete(simulation->given);
    pf_document_free(simulation->document);
    g_free(simulation);
}
