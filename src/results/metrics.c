#include "results/metrics.h"

#include <math.h>
#include <string.h>

typedef struct entry {
    pf_metric_record record;
    size_t rank;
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

static bool describes(const pf_metric_info *info, const char *name)
{
    size_t stem = strcspn(name, "[");
    return strncmp(info->name, name, stem) == 0 &&
           (info->name[stem] == name[stem] || (info->parts && !info->name[stem]));
}

const pf_metric_info *pf_metric_info_of(const char *name)
{
    for (const pf_metric_info *info = pf_metric_infos; info->name; info++)
        if (describes(info, name))
            return info;
    return NULL;
}

static size_t rank_of(const char *name)
{
    const pf_metric_info *info = pf_metric_info_of(name);
    g_assert(info);
    return (size_t)(info - pf_metric_infos);
}

void pf_metrics_set(pf_metrics *metrics, const char *name, double value)
{
    const entry added = {{g_string_chunk_insert_const(metrics->names, name), value}, rank_of(name)};
    if (!isfinite(value))
        return;
    guint position = metrics->entries->len;
    while (position && g_array_index(metrics->entries, entry, position - 1).rank > added.rank)
        position--;
    g_array_insert_val(metrics->entries, position, added);
}

void pf_metrics_set_for(pf_metrics *metrics, const char *name, const char *element, double value)
{
    g_autofree char *full = element ? g_strdup_printf("%s[%s]", name, element) : g_strdup(name);
    pf_metrics_set(metrics, full, value);
}

bool pf_metrics_drop_prices(pf_metrics *metrics)
{
    guint count = metrics->entries->len;
    for (guint i = count; i-- > 0;)
        if (g_str_has_suffix(pf_metric_info_of(pf_metrics_at(metrics, i)->name)->name, "_usd"))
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
    g_autofree char *stem = g_strndup(name, strcspn(name, "["));
    if (g_str_has_suffix(stem, "bytes"))
        return PF_UNIT_BYTES;
    return g_str_has_suffix(stem, "_s") ? PF_UNIT_SECONDS : PF_UNIT_NONE;
}
