#include "study/sweep/points.h"

#include <string.h>

GStrv pf_axis_values(const char *axis)
{
    g_autoptr(GStrvBuilder) values = g_strv_builder_new();
    const char *start = strchr(axis, '=');
    int depth = 0;
    bool is_quoted = false;
    for (const char *at = start; at && *at++;) {
        if (is_quoted && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            is_quoted = !is_quoted;
        else if (!is_quoted)
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (*at && (*at != ',' || depth > 0 || is_quoted))
            continue;
        g_autofree char *value = g_strndup(start + 1, (size_t)(at - start - 1));
        g_strv_builder_add(values, g_strstrip(value));
        start = at;
    }
    return g_strv_builder_end(values);
}

/* Returns its number of values, or 0. */
static guint check_axis(const char *const *axes, size_t index, pf_error *err)
{
    const char *axis = axes[index];
    size_t key_length = strcspn(axis, "=");
    g_auto(GStrv) values = pf_axis_values(axis);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    const char *fault =
        key_length && *values ? NULL : "has no key or no values; write KEY=V1,V2,...";
    for (char **value = values; *value && !fault; value++)
        fault = !**value                          ? "has an empty value; take the comma out"
                : !g_hash_table_add(seen, *value) ? "has a value twice; give each once"
                                                  : NULL;
    for (size_t i = 0; i < index && !fault; i++)
        if (strncmp(axes[i], axis, key_length + 1) == 0)
            fault = "its key is varied twice; give all its values at once";
    if (fault)
        pf_fail(err, "`vary` %.80s: %s", axis, fault);
    return fault ? 0 : g_strv_length(values);
}

GPtrArray *pf_points_expand(const char *const *axes, double seeds, pf_error *err)
{
    double count = seeds;
    for (size_t i = 0; axes[i]; i++)
        count *= check_axis(axes, i, err);
    if (count > PF_MOST_RUNS)
        pf_fail(err, "the values and seeds make %.0f runs; give fewer, for at most %d", count,
                PF_MOST_RUNS);
    if (!(count > 0 && count <= PF_MOST_RUNS))
        return NULL;
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_ptr_array_add(points, g_new0(char *, 1));
    for (; *axes; axes++) {
        g_auto(GStrv) values = pf_axis_values(*axes);
        g_autoptr(GPtrArray) shorter = g_steal_pointer(&points);
        points = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
        for (guint i = 0; i < shorter->len; i++) {
            for (char **value = values; *value; value++) {
                g_autoptr(GStrvBuilder) point = g_strv_builder_new();
                g_autofree char *assignment =
                    g_strdup_printf("%.*s=%s", (int)strcspn(*axes, "="), *axes, *value);
                g_strv_builder_addv(point, shorter->pdata[i]);
                g_strv_builder_add(point, assignment);
                g_ptr_array_add(points, g_strv_builder_end(point));
            }
        }
    }
    return g_steal_pointer(&points);
}

pf_unit pf_unit_of_values(const char *const *values, double *numbers, bool *are_numbers)
{
    for (pf_unit unit = PF_UNIT_NONE; unit <= PF_UNIT_SECONDS; unit++) {
        *are_numbers = true;
        for (size_t i = 0; values[i] && *are_numbers; i++)
            *are_numbers = pf_quantity_parse(&numbers[i], values[i], unit);
        if (*are_numbers)
            return unit;
    }
    return PF_UNIT_NONE;
}

static bool is_no_worse(const double *row, const double *other, guint columns)
{
    for (guint i = 0; i < columns; i++)
        if (!(row[i] <= other[i]))
            return false;
    return true;
}

GArray *pf_front(const double *rows, guint count, guint columns)
{
    GArray *front = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint i = 0; i < count; i++) {
        const double *row = rows + (size_t)i * columns;
        bool stays = is_no_worse(row, row, columns);
        guint place = 0;
        for (guint j = 0; stays && j < front->len;) {
            const double *other = rows + (size_t)g_array_index(front, guint, j) * columns;
            stays = !is_no_worse(other, row, columns);
            if (stays && is_no_worse(row, other, columns))
                g_array_remove_index(front, j);
            else if (j++, *other <= *row)
                place = j;
        }
        if (stays)
            g_array_insert_val(front, place, i);
    }
    return front;
}
