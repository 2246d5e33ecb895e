#include "results/metrics.h"

#include <math.h>
#include <string.h>

typedef struct entry {
    pf_metric_record record;
    guint rank;
} entry;

struct pf_metrics {
    GArray *entries;
    GStringChunk *names;
};

pf_metrics *pf_metrics_new(void)
{
    pf_metrics *metrics = g_new(pf_metrics, 1);
    *metrics = (pf_metrics){g_array_new(FALSE, FALSE, sizeof(entry)), g_string_chunk_new(1024)};
    return metrics;
}

void pf_metrics_free(pf_metrics *metrics)
{
    if (!metrics)
        return;
    g_array_unref(metrics->entries);
    g_string_chunk_free(metrics->names);
    g_free(metrics);
}

void pf_metrics_put(pf_metrics *metrics, const char *name, double value)
{
    const entry added = {.record = {g_string_chunk_insert_const(metrics->names, name), value}};
    if (isfinite(value))
        g_array_append_val(metrics->entries, added);
}

void pf_metrics_set(pf_metrics *metrics, const pf_metric *metric, double value)
{
    pf_metrics_set_for(metrics, metric, NULL, value);
}

void pf_metrics_set_for(pf_metrics *metrics, const pf_metric *metric, const char *element,
                        double value)
{
    int stem = (int)strcspn(metric->name, "[");
    g_autofree char *full =
        element ? g_strdup_printf("%.*s[%s]", stem, metric->name, element) : NULL;
    pf_metrics_put(metrics, full ? full : metric->name, value);
}

static int by_rank(const void *a, const void *b)
{
    return (int)((const entry *)a)->rank - (int)((const entry *)b)->rank;
}

void pf_metrics_sort(pf_metrics *metrics, const pf_schema *schema)
{
    for (guint i = metrics->entries->len; i-- > 0;) {
        entry *each = &g_array_index(metrics->entries, entry, i);
        if (!g_ptr_array_find(schema->metrics, pf_schema_metric(schema, each->record.name),
                              &each->rank))
            g_array_remove_index(metrics->entries, i);
    }
    g_array_sort(metrics->entries, by_rank);
}

static bool has_unit(const char *name, const char *unit)
{
    g_autofree char *stem = g_strndup(name, strcspn(name, "["));
    return g_str_has_suffix(stem, unit);
}

bool pf_metrics_drop_prices(pf_metrics *metrics)
{
    guint count = metrics->entries->len;
    for (guint i = count; i-- > 0;)
        if (has_unit(pf_metrics_at(metrics, i)->name, "_usd"))
            g_array_remove_index(metrics->entries, i);
    return metrics->entries->len < count;
}

double pf_metrics_get(const pf_metrics *metrics, const char *name)
{
    for (size_t i = 0; i < pf_metrics_count(metrics); i++)
        if (strcmp(pf_metrics_at(metrics, i)->name, name) == 0)
            return pf_metrics_at(metrics, i)->value;
    return NAN;
}

size_t pf_metrics_count(const pf_metrics *metrics)
{
    return metrics->entries->len;
}

const pf_metric_record *pf_metrics_at(const pf_metrics *metrics, size_t index)
{
    return &g_array_index(metrics->entries, entry, index).record;
}

void pf_tally_add(void *total, const void *part, size_t maxima, size_t size)
{
    double *sums = total;
    const double *parts = part;
    for (size_t i = 0; i < size / sizeof(double); i++)
        sums[i] = i < maxima / sizeof(double) ? sums[i] + parts[i] : fmax(sums[i], parts[i]);
}

pf_unit pf_metric_unit(const char *name)
{
    return has_unit(name, "bytes") ? PF_UNIT_BYTES
           : has_unit(name, "_s")  ? PF_UNIT_SECONDS
                                   : PF_UNIT_NONE;
}
