/* Keys that a sweep varied, and that changed nothing. */
#include "study/sweep/sweep.h"

#include "base/note.h"

#include <string.h>

static bool have_same_metrics(const pf_metrics *a, const pf_metrics *b)
{
    if (!a || !b || pf_metrics_count(a) != pf_metrics_count(b))
        return false;
    for (size_t i = 0; i < pf_metrics_count(a); i++) {
        const pf_metric_record *own = pf_metrics_at(a, i), *other = pf_metrics_at(b, i);
        if (!pf_figure_is_of_process(own->name) &&
            (strcmp(own->name, other->name) != 0 ? pf_metrics_get(b, own->name) : other->value) !=
                own->value)
            return false;
    }
    return true;
}

static bool have_same_results(const pf_point *a, const pf_point *b)
{
    bool is_same = a->metrics->len == b->metrics->len;
    for (guint i = 0; is_same && i < a->metrics->len; i++)
        is_same = have_same_metrics(a->metrics->pdata[i], b->metrics->pdata[i]);
    return is_same;
}

/* Whether there are points that differ in this setting alone, and all such agree. */
static bool is_idle(const pf_sweep *sweep, guint axis)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    bool was_varied = false;
    for (guint i = 0; i < sweep->points->len; i++) {
        pf_point *point = pf_point_at(sweep, i);
        if (g_strv_length(point->settings) <= axis)
            return false;
        g_autoptr(GString) others = g_string_new("");
        for (guint j = 0; point->settings[j]; j++)
            g_string_append_printf(others, "%s\n", j == axis ? "" : point->settings[j]);
        const pf_point *first = g_hash_table_lookup(firsts, others->str);
        if (!first)
            g_hash_table_insert(firsts, g_strdup(others->str), point);
        else if (!have_same_results(first, point))
            return false;
        was_varied =
            was_varied || (first && g_strcmp0(first->settings[axis], point->settings[axis]) != 0);
    }
    return was_varied;
}

void pf_sweep_note_idle_axes(const pf_sweep *sweep, pf_error *err)
{
    char **settings = sweep->points->len ? pf_point_at(sweep, 0)->settings : NULL;
    for (guint axis = 0; settings && settings[axis]; axis++)
        if (is_idle(sweep, axis))
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "%.*s had no effect: every metric is the same at each of its values",
                    (int)strcspn(settings[axis], "="), settings[axis]);
}
