#include "results/schema.h"

#include "results/run_tables.h"

#include <string.h>

pf_schema *pf_schema_new(void)
{
    const pf_record_type *const common[] = {&pf_metric_records, &pf_holdup_records,
                                            &pf_point_records,  &pf_note_records,
                                            &pf_origin_records, &pf_input_records};
    pf_schema *schema = g_new(pf_schema, 1);
    *schema = (pf_schema){g_ptr_array_new(), g_ptr_array_new(),
                          g_array_new(FALSE, FALSE, sizeof(size_t))};
    for (size_t i = 0; i < G_N_ELEMENTS(common); i++)
        g_ptr_array_add(schema->tables, (void *)common[i]);
    return schema;
}

void pf_schema_free(pf_schema *schema)
{
    g_ptr_array_unref(schema->tables);
    g_ptr_array_unref(schema->metrics);
    g_array_unref(schema->places);
    g_free(schema);
}

void pf_schema_add_metrics(pf_schema *schema, const pf_metric_group *group)
{
    guint at = schema->places->len;
    while (at && g_array_index(schema->places, size_t, at - 1) > group->place)
        at--;
    const pf_metric *members = (const void *)(group + 1);
    for (guint i = 0; i < group->count; i++) {
        g_ptr_array_insert(schema->metrics, (int)(at + i), (void *)&members[i]);
        g_array_insert_val(schema->places, at + i, group->place);
    }
}

const pf_metric *pf_schema_metric(const pf_schema *schema, const char *name)
{
    size_t stem = strcspn(name, "[");
    for (guint i = 0; i < schema->metrics->len; i++) {
        const pf_metric *metric = schema->metrics->pdata[i];
        if (strncmp(metric->name, name, stem) == 0 &&
            (metric->name[stem] == name[stem] || (metric->parts && !metric->name[stem])))
            return metric;
    }
    return NULL;
}
