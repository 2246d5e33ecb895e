#include "simulation/components.h"

#include "base/note.h"
#include "simulation/figures.h"

extern const pf_component pf_catalog_component, pf_network_component, pf_cloud_component,
    pf_storage_component, pf_transfer_component, pf_doors_component, pf_rucio_component,
    pf_disturbance_component, pf_broker_component, pf_compute_component, pf_workload_component,
    pf_fitted_component, pf_series_component;

static const pf_component *const components[] = {
    &pf_catalog_component, &pf_network_component,     &pf_cloud_component,
    &pf_storage_component, &pf_transfer_component,    &pf_doors_component,
    &pf_rucio_component,   &pf_disturbance_component, &pf_broker_component,
    &pf_compute_component, &pf_workload_component,    &pf_fitted_component,
    &pf_series_component};

enum { COUNT = G_N_ELEMENTS(components) };

pf_schema *pf_whole_schema(void)
{
    pf_schema *schema = pf_schema_new();
    pf_schema_add_metrics(schema, &pf_run_metrics.group);
    for (size_t i = 0; i < COUNT; i++) {
        for (const pf_metric_group *const *group = components[i]->metrics; group && *group; group++)
            pf_schema_add_metrics(schema, *group);
        for (const pf_record_type *const *table = components[i]->tables; table && *table; table++)
            g_ptr_array_add(schema->tables, (void *)*table);
    }
    return schema;
}

static void add_keys(GByteArray *block, const pf_table *keys)
{
    size_t start = ((pf_table *)(void *)block->data)->size;
    ((pf_table *)(void *)block->data)->size += keys->size;
    for (const pf_option *option = keys->options; option && option->key; option++) {
        pf_option moved = *option;
        moved.offset += start;
        g_byte_array_append(block, (const guint8 *)&moved, sizeof moved);
    }
}

pf_table *pf_components_join_keys(const pf_table *own)
{
    GByteArray *block = g_byte_array_new();
    g_byte_array_append(block, (const guint8 *)&(pf_table){.name = own->name}, sizeof *own);
    add_keys(block, own);
    for (size_t i = 0; i < COUNT; i++)
        add_keys(block, &components[i]->keys);
    g_byte_array_append(block, (const guint8 *)&(pf_option){0}, sizeof(pf_option));
    pf_table *table = (void *)g_byte_array_free(block, FALSE);
    table->options = (const void *)(table + 1);
    return table;
}

void pf_components_open(pf_assembly *assembly, const void *configs, pf_error *err)
{
    size_t before = err->count;
    assembly->states = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < COUNT && (err->count == before || components[i]->opens_after_faults);
         i++) {
        g_hash_table_insert(assembly->states, (void *)components[i],
                            components[i]->open(assembly, configs, err));
        configs = (const char *)configs + components[i]->keys.size;
    }
}

void pf_components_sample(const pf_assembly *assembly, double start_s, double end_s)
{
    for (size_t i = 0; i < COUNT; i++)
        if (components[i]->sample)
            components[i]->sample(pf_opened(assembly, components[i]), start_s, end_s);
}

void pf_components_conclude(pf_ending *ending, pf_error *err)
{
    for (size_t i = 0; i < COUNT; i++)
        if (components[i]->audit)
            components[i]->audit(pf_opened(ending->assembly, components[i]), ending, err);
    /* Kept apart, so that causes are told before their effects. */
    pf_error found[COUNT] = {0};
    for (size_t i = COUNT; i-- > 0;)
        if (components[i]->report)
            components[i]->report(pf_opened(ending->assembly, components[i]), ending, &found[i]);
    for (size_t i = 0; i < COUNT; i++) {
        pf_error_copy(err, &found[i], "");
        pf_notes_copy(err, &found[i]);
        pf_error_clear(&found[i]);
    }
    for (size_t i = 0; i < COUNT; i++)
        if (components[i]->review)
            components[i]->review(pf_opened(ending->assembly, components[i]), ending, err);
}

static void close_one(pf_assembly *assembly, const pf_component *component)
{
    void *state = pf_opened(assembly, component);
    if (component->outlives)
        close_one(assembly, component->outlives);
    if (state)
        component->close(state);
    g_hash_table_remove(assembly->states, component);
}

void pf_components_close(pf_assembly *assembly)
{
    for (size_t i = COUNT; assembly->states && i-- > 0;)
        close_one(assembly, components[i]);
    g_clear_pointer(&assembly->states, g_hash_table_unref);
}
