#include "scenario/inputs.h"

#include "base/text.h"
#include "formats/platform_derive.h"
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

static GHashTable *list_names(const pf_sections *sections, size_t name_offset, pf_error *err)
{
    GHashTable *names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < sections->count; i++) {
        const char *values = sections->items[i].values;
        const pf_setting *name = values ? (const void *)(values + name_offset) : NULL;
        if (name && name->text && !g_hash_table_add(names, (char *)name->text))
            pf_fail(err, "%s: the name \"%s\" is used twice; rename one", name->where, name->text);
    }
    return names;
}

static void refuse_rse(const pf_scenario *scenario, const pf_setting *name, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < scenario->rses.count && err->count < PF_ERROR_MAX_KEPT; i++) {
        const pf_rse_config *rse = scenario->rses.items[i].values;
        if (rse && rse->name.text)
            pf_suggestion_offer(&suggestion, rse->name.text);
    }
    pf_fail(err, "%s: \"rses\" has no storage element \"%s\"; %s", name->where, name->text,
            pf_suggestion_advice(&suggestion));
}

static void check_references(const pf_inputs *inputs, const pf_document *document,
                             const pf_scenario *scenario, pf_error *err)
{
    g_autoptr(GHashTable) rses = list_names(&scenario->rses, offsetof(pf_rse_config, name), err);
    g_hash_table_unref(list_names(&scenario->workloads, offsetof(pf_workload_config, name), err));
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    for (size_t i = 0; i < document->references->len; i++) {
        const pf_reference *reference = &g_array_index(document->references, pf_reference, i);
        if (reference->referent == PF_NAMES_RSE &&
            !g_hash_table_contains(rses, reference->name.text))
            refuse_rse(scenario, &reference->name, err);
        else if (reference->referent == PF_NAMES_HOST && inputs->platform)
            pf_platform_require_host(inputs->platform, &reference->name, err);
        else if (reference->referent == PF_NAMES_LINK && inputs->platform)
            pf_platform_require_link(inputs->platform, &reference->name, links, err);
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
    check_references(inputs, document, scenario, err);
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
