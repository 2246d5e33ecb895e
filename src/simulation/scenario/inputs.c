#include "simulation/scenario/inputs.h"

#include "base/note.h"
#include "formats/draft.h"
#include "formats/platforms/derive.h"
#include "simulation/scenario/generated_grid.h"
#include "simulation/scenario/references.h"
#include "workload/workload.h"

typedef struct replayed {
    size_t count; /* of workloads that name a trace */
    /* Of the last: */
    const pf_trace *trace;
    const pf_predictor *predictor;
} replayed;

static pf_trace *read_trace(pf_inputs *inputs, pf_trace_inputs files, replayed *found,
                            pf_error *err)
{
    size_t before = err->count;
    pf_trace *trace = found->count ? NULL : (pf_trace *)inputs->loan.trace;
    if (!trace && files.file.text && (!files.log.values || files.log.is_sound) &&
        pf_trace_read(&trace, files.file.text, files.log.values, err) == 0 && files.replicas.text)
        pf_trace_read_replicas(trace, files.replicas.text, err);
    found->predictor =
        files.model.text ? pf_predictor_open(inputs->predictors, files.model.text, err) : NULL;
    found->trace = pf_error_since(err, before) == 0 ? trace : NULL;
    found->count++;
    return trace;
}

static replayed read_traces(pf_inputs *inputs, const pf_scenario *scenario, pf_error *err)
{
    const pf_sections *workloads = pf_scenario_list(scenario, "workloads");
    replayed found = {0};
    inputs->traces = g_ptr_array_new();
    inputs->predictors = g_ptr_array_new_with_free_func(pf_predictor_free);
    for (size_t i = 0; i < workloads->count; i++) {
        const pf_section *workload = &workloads->items[i];
        const pf_workload_type *type = PF_VARIANT(workload, pf_workload_type);
        g_ptr_array_add(
            inputs->traces,
            type && type->trace_inputs
                ? read_trace(inputs, type->trace_inputs(workload->variant_values), &found, err)
                : NULL);
    }
    return found;
}

/* A model carries its own, so that the replay reads none of the times that it is scored against. */
static char *derive_platform(const replayed *found)
{
    if (found->predictor)
        return pf_model_platform(found->predictor->model, found->trace);
    g_autoptr(GArray) peaks = pf_platform_peaks(found->trace);
    return pf_platform_star(peaks);
}

static bool needs_no_platform(const pf_scenario *scenario)
{
    const pf_sections *workloads = pf_scenario_list(scenario, "workloads");
    for (size_t i = 0; i < workloads->count; i++) {
        const pf_workload_type *type = PF_VARIANT(&workloads->items[i], pf_workload_type);
        if (!type || !type->needs_no_platform)
            return false;
    }
    return workloads->count && !pf_scenario_list(scenario, "rses")->count;
}

static void read_platform(pf_inputs *inputs, const pf_document *document,
                          const pf_scenario *scenario, pf_error *err)
{
    const replayed found = read_traces(inputs, scenario, err);
    const pf_platform_config *given = scenario->platform.values;
    if (!found.count && pf_scenario_list(scenario, "workloads")->count &&
        pf_scenario_section(scenario, "unlisted")->values)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s",
                "unlisted has no effect, since no workload is a trace");
    if (!given)
        return;
    pf_platform_config config = *given;
    if (!scenario->platform.is_sound)
        config.links.count = 0;
    if (inputs->loan.platform_xml) {
        config.file.text = config.file.text ? config.file.text : "the platform";
        pf_platform_file_parse(&inputs->platform_file, inputs->loan.platform_xml, &config, err);
    } else if (config.file.text && scenario->grid.values) {
        pf_fail(err, "%s: \"grid\" makes the platform; take one of the two out", config.file.where);
    } else if (scenario->grid.values) {
        g_autofree char *xml = pf_generated_grid_platform(&scenario->grid);
        config.file.text = "the generated platform";
        pf_platform_file_parse(&inputs->platform_file, xml, &config, err);
    } else if (config.file.text) {
        pf_platform_file_read(&inputs->platform_file, &config, err);
    } else if (found.count == 1 && found.trace) {
        inputs->derived_xml = derive_platform(&found);
        pf_note(err, PF_NOTE_FITTED_VALUE,
                "the platform is derived from a trace: each endpoint's bandwidth is fitted to "
                "its recorded peak, in training if there is a model");
        config.file.text = "the derived platform";
        pf_platform_file_parse(&inputs->platform_file, inputs->derived_xml, &config, err);
    } else if (needs_no_platform(scenario)) {
        g_autofree char *xml = pf_draft_xml("SimGrid needs a host.", "Full",
                                            "<host id=\"(cluster)\" speed=\"1Gf\"/>\n");
        config.file.text = "the empty platform";
        pf_platform_file_parse(&inputs->platform_file, xml, &config, err);
    } else if (found.count != 1 && scenario->platform.is_sound) {
        pf_fail(err, "%s: \"platform\" is missing; add the path of a SimGrid platform file",
                document->name);
    }
}

void pf_inputs_load(pf_inputs *inputs, const pf_document *document, const pf_scenario *scenario,
                    pf_routers *routers, pf_error *err)
{
    const pf_section *network = pf_scenario_section(scenario, "network");
    read_platform(inputs, document, scenario, err);
    if (inputs->platform_file) {
        g_array_append_vals(inputs->platform_file->changes, inputs->loan.links,
                            (guint)inputs->loan.link_count);
        pf_platform_open(&inputs->platform, pf_network_is_native(network) ? NULL : routers,
                         inputs->platform_file, pf_network_settings(network), err);
    }
    pf_network_check_fit(network, document->flow_shapers, inputs->platform_file, err);
    pf_references_check(document, scenario, inputs->platform, err);
}

void pf_inputs_clear(pf_inputs *inputs)
{
    pf_platform_free(inputs->platform);
    pf_platform_file_free(inputs->platform_file);
    g_free(inputs->derived_xml);
    if (inputs->traces) {
        for (guint i = 0; i < inputs->traces->len; i++)
            if (inputs->traces->pdata[i] != inputs->loan.trace)
                pf_trace_free(inputs->traces->pdata[i]);
        g_ptr_array_unref(inputs->traces);
        g_ptr_array_unref(inputs->predictors);
    }
    *inputs = (pf_inputs){0};
}
