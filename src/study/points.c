#include "study/points.h"

#include <math.h>
#include <string.h>

GPtrArray *pf_points_expand(const char *const *axes, pf_error *err)
{
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_ptr_array_add(points, g_new0(char *, 1));
    for (; *axes; axes++) {
        int key_length = (int)strcspn(*axes, "=");
        g_auto(GStrv) values =
            g_strsplit((*axes)[key_length] ? *axes + key_length + 1 : "", ",", -1);
        double count = (double)points->len * g_strv_length(values);
        if (count == 0 || count > PF_MOST_POINTS) {
            pf_fail(err, "--vary %.80s: gives %.0f set-ups; write KEY=V1,V2, for at most %d in all",
                    *axes, count, PF_MOST_POINTS);
            return NULL;
        }
        g_autoptr(GPtrArray) shorter = g_steal_pointer(&points);
        points = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
        for (guint i = 0; i < shorter->len; i++) {
            for (char **value = values; *value; value++) {
                g_autoptr(GStrvBuilder) point = g_strv_builder_new();
                g_autofree char *assignment =
                    g_strdup_printf("%.*s=%s", key_length, *axes, g_strstrip(*value));
                g_strv_builder_addv(point, shorter->pdata[i]);
                g_strv_builder_add(point, assignment);
                g_ptr_array_add(points, g_strv_builder_end(point));
            }
        }
    }
    return g_steal_pointer(&points);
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
