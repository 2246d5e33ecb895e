#include "scenario/inputs.h"

#include "formats/platform_derive.h"
#include "scenario/references.h"
#include "workload/workload.h"

static void free_trace(void *trace)
{
    pf_trace_free(trace);
}

static const pf_setting *trace_file_of(const pf_section *workload)
{
    const pf_workload_type *type = PF_VARIANT(workload, pf_workload_type);
    return type && type->trace_file ? type->trace_file(workload->variant_values) : NULL;
}

/* Returns how many workloads name a trace. */
static size_t read_traces(pf_inputs *inputs, const pf_scenario *scenario, const pf_trace **last,
                          pf_error *err)
{
    size_t count = 0;
    inputs->traces = g_ptr_array_new_with_free_func(free_trace);
    for (size_t i = 0; i < scenario->workloads.count; i++) {
        const pf_setting *file = trace_file_of(&scenario->workloads.items[i]);
        pf_trace *trace = NULL;
        if (file && file->text && pf_trace_read(&trace, file->text, err) == 0)
            *last = trace;
        count += file != NULL;
        g_ptr_array_add(inputs->traces, trace);
    }
    return count;
}

static void read_platform(pf_inputs *inputs, const pf_document *document,
                          const pf_scenario *scenario, pf_error *err)
{
    const pf_trace *trace = NULL;
    size_t traces = read_traces(inputs, scenario, &trace, err);
    const pf_platform_config *given = scenario->platform.values;
    if (!given)
        return;
    pf_platform_config config = *given;
    if (!scenario->platform.is_sound)
        config.links.count = 0;
    if (config.file.text) {
        pf_platform_file_read(&inputs->platform_file, &config, err);
    } else if (traces == 1 && trace) {
        inputs->derived_xml = pf_platform_derive(trace);
        config.file.text = "the derived platform";
        pf_platform_file_parse(&inputs->platform_file, inputs->derived_xml, &config, err);
    } else if (traces != 1 && scenario->platform.is_sound) {
        pf_fail(err, "%s: \"platform\" is missing; add the path of a SimGrid platform file",
                document->name);
    }
}

void pf_inputs_load(pf_inputs *inputs, const pf_document *document, const pf_scenario *scenario,
                    pf_error *err)
{
    static const char *const no_settings[] = {NULL};
    read_platform(inputs, document, scenario, err);
    if (inputs->platform_file)
        pf_platform_load(&inputs->platform, inputs->platform_file,
                         scenario->network.is_sound ? pf_network_settings(&scenario->network)
                                                    : no_settings,
                         err);
    pf_references_check(document, scenario, inputs->platform, err);
}

void pf_inputs_clear(pf_inputs *inputs)
{
    pf_platform_free(inputs->platform);
    pf_platform_file_free(inputs->platform_file);
    g_free(inputs->derived_xml);
    if (inputs->traces)
        g_ptr_array_unref(inputs->traces);
    *inputs = (pf_inputs){0};
}
