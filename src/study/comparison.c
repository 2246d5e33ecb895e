#include "study/comparison.h"

#include "base/note.h"
#include "formats/json.h"

#include <math.h>

const char *const pf_contrast_words[] = {"", "same", "noise unknown", "within noise",
                                         "beyond noise"};

/* The settings of all runs, by key, in the order in which they are met. */
typedef struct listing {
    GPtrArray *rows;
    GHashTable *rows_by_key;
    guint runs;
} listing;

static void list_settings(listing *list, guint run, const char *path, const cJSON *node)
{
    if (!node->child || (cJSON_IsArray(node) && !node->child->child)) {
        char **row = g_hash_table_lookup(list->rows_by_key, path);
        if (!row) {
            row = g_new0(char *, list->runs + 2);
            for (guint i = 0; i <= list->runs; i++)
                row[i] = g_strdup(i ? "-" : path);
            g_hash_table_insert(list->rows_by_key, row[0], row);
            g_ptr_array_add(list->rows, row);
        }
        g_free(row[run + 1]);
        row[run + 1] =
            cJSON_IsString(node) ? g_strdup(node->valuestring) : pf_json_text(node, false);
        return;
    }
    int index = 0;
    for (const cJSON *child = node->child; child; child = child->next, index++) {
        const char *name =
            child->string ? child->string
                          : cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(child, "name"));
        g_autofree char *number = g_strdup_printf("%d", index);
        g_autofree char *inner = g_strconcat(path, *path ? "." : "", name ? name : number, NULL);
        list_settings(list, run, inner, child);
    }
}

static GPtrArray *differing_settings(const GPtrArray *runs)
{
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_autoptr(GHashTable) rows_by_key = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < runs->len; i++)
        list_settings(&(listing){rows, rows_by_key, runs->len}, i, "",
                      ((const pf_stored_run *)runs->pdata[i])->scenario);
    GPtrArray *differing = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        bool differs = false;
        for (guint run = 2; run <= runs->len; run++)
            differs = differs || !g_str_equal(row[run], row[1]);
        if (differs)
            g_ptr_array_add(differing, g_strdupv(row));
    }
    return differing;
}

pf_comparison *pf_comparison_new(pf_store *store, const char *const *runs, bool with_elements,
                                 pf_error *err)
{
    g_autoptr(pf_comparison) self = g_new0(pf_comparison, 1);
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    self->runs = g_ptr_array_new_with_free_func((GDestroyNotify)pf_stored_run_free);
    self->groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (; *runs; runs++) {
        pf_stored_run *run = pf_stored_run_read(store, *runs, err);
        g_ptr_array_add(self->runs, run);
        GPtrArray *seeds = run ? pf_store_other_seeds(store, run, err) : NULL;
        if (!seeds)
            return NULL;
        g_ptr_array_add(self->groups, seeds);
        g_ptr_array_add(all, run->metrics);
        if (!g_str_equal(run->status, "done"))
            pf_note(err, PF_NOTE_RUNS_LEFT_OUT,
                    "run %" G_GINT64_FORMAT " is %s, so its metrics may be partial or missing",
                    run->id, run->status);
    }
    self->settings = differing_settings(self->runs);
    self->metrics = pf_metric_names_of(all, with_elements);
    for (guint i = self->metrics->len; i-- > 0;)
        if (pf_figure_is_of_process(self->metrics->pdata[i]))
            g_ptr_array_remove_index(self->metrics, i);
    return g_steal_pointer(&self);
}

void pf_comparison_free(pf_comparison *comparison)
{
    g_ptr_array_unref(comparison->runs);
    g_ptr_array_unref(comparison->groups);
    g_clear_pointer(&comparison->settings, g_ptr_array_unref);
    g_clear_pointer(&comparison->metrics, g_ptr_array_unref);
    g_free(comparison);
}

pf_contrast pf_comparison_contrast(const pf_comparison *comparison, const char *metric, guint run)
{
    const pf_interval first = pf_figure_interval(metric, comparison->groups->pdata[0]);
    const pf_interval own = pf_figure_interval(metric, comparison->groups->pdata[run]);
    double difference = own.mean - first.mean, reach = pf_difference_reach(&first, &own);
    /* Means of the same values in another order differ in their last digits. */
    bool is_same = fabs(difference) <= 1e-12 * fabs(first.mean);
    return (pf_contrast){isnan(difference)          ? PF_NOT_COMPARABLE
                         : is_same                  ? PF_SAME
                         : isnan(reach)             ? PF_NOISE_UNKNOWN
                         : fabs(difference) > reach ? PF_BEYOND_NOISE
                                                    : PF_WITHIN_NOISE,
                         difference, difference / fabs(first.mean), reach};
}

static int64_t id_of(const pf_comparison *comparison, guint run)
{
    return ((const pf_stored_run *)comparison->runs->pdata[run])->id;
}

GPtrArray *pf_comparison_setting_cells(const pf_comparison *comparison, guint *columns)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    *columns = comparison->runs->len + 1;
    g_ptr_array_add(cells, g_strdup("setting"));
    for (guint run = 0; run < comparison->runs->len; run++)
        g_ptr_array_add(cells, g_strdup_printf("run %" G_GINT64_FORMAT, id_of(comparison, run)));
    for (guint i = 0; i < comparison->settings->len; i++)
        for (char **cell = comparison->settings->pdata[i]; *cell; cell++)
            g_ptr_array_add(cells, g_strdup(*cell));
    return cells;
}

static char *contrast_text(pf_contrast contrast)
{
    const char *words = pf_contrast_words[contrast.verdict];
    return contrast.verdict <= PF_SAME || !isfinite(contrast.share)
               ? g_strdup(words)
               : g_strdup_printf(fabs(contrast.share) < 1 ? "%+.3g%%, %s" : "%+.0f%%, %s",
                                 100 * contrast.share, words);
}

GPtrArray *pf_comparison_metric_cells(const pf_comparison *comparison, guint *columns)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    *columns = 2 * comparison->runs->len;
    g_ptr_array_add(cells, g_strdup("metric"));
    for (guint run = 0; run < comparison->runs->len; run++) {
        guint seeds = ((const GPtrArray *)comparison->groups->pdata[run])->len;
        g_ptr_array_add(cells,
                        g_strdup_printf("run %" G_GINT64_FORMAT " (%u seed%s)",
                                        id_of(comparison, run), seeds, seeds > 1 ? "s" : ""));
        if (run)
            g_ptr_array_add(cells, g_strdup("change"));
    }
    for (guint i = 0; i < comparison->metrics->len; i++) {
        const char *metric = comparison->metrics->pdata[i];
        g_ptr_array_add(cells, g_strdup(metric));
        for (guint run = 0; run < comparison->runs->len; run++) {
            const pf_interval interval = pf_figure_interval(metric, comparison->groups->pdata[run]);
            g_ptr_array_add(cells, pf_figure_text(metric, &interval));
            if (run)
                g_ptr_array_add(cells,
                                contrast_text(pf_comparison_contrast(comparison, metric, run)));
        }
    }
    return cells;
}
