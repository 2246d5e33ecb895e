#include "study/compare/comparison.h"

#include "base/note.h"
#include "formats/io/json.h"

#include <string.h>

#define ABSENT "-"
#define UNKNOWN "unknown"
#define PROGRAM "(petaflow itself)"

/* The values of all runs, by key, in the order in which they are met. */
typedef struct listing {
    GPtrArray *rows;
    GHashTable *rows_by_key;
    guint runs;
} listing;

static listing new_listing(guint runs)
{
    return (listing){g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev),
                     g_hash_table_new(g_str_hash, g_str_equal), runs};
}

static char **row_for(const listing *list, const char *key)
{
    char **row = g_hash_table_lookup(list->rows_by_key, key);
    if (!row) {
        row = g_new0(char *, list->runs + 2);
        for (guint i = 0; i <= list->runs; i++)
            row[i] = g_strdup(i ? ABSENT : key);
        g_hash_table_insert(list->rows_by_key, row[0], row);
        g_ptr_array_add(list->rows, row);
    }
    return row;
}

/* Takes `value`. */
static void set_value(char **row, guint run, char *value)
{
    g_free(row[run + 1]);
    row[run + 1] = value;
}

/* Whether the row has two values, apart from those that are `ignored` or `also_ignored`. */
static bool differs(char *const *row, const char *ignored, const char *also_ignored)
{
    const char *first = NULL;
    for (row++; *row; row++) {
        if (g_strcmp0(*row, ignored) == 0 || g_strcmp0(*row, also_ignored) == 0)
            continue;
        if (first && !g_str_equal(first, *row))
            return true;
        first = *row;
    }
    return false;
}

/* Frees the listing. */
static GPtrArray *differing_rows(const listing *list, const char *ignored)
{
    GPtrArray *differing = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (guint i = 0; i < list->rows->len; i++)
        if (differs(list->rows->pdata[i], ignored, NULL))
            g_ptr_array_add(differing, g_strdupv(list->rows->pdata[i]));
    g_hash_table_unref(list->rows_by_key);
    g_ptr_array_unref(list->rows);
    return differing;
}

static void list_settings(const listing *list, guint run, const char *path, const cJSON *node)
{
    if (!node->child || (cJSON_IsArray(node) && !node->child->child)) {
        set_value(row_for(list, path), run,
                  cJSON_IsString(node) ? g_strdup(node->valuestring) : pf_json_text(node, false));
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

GPtrArray *pf_differing_settings(const GPtrArray *runs)
{
    const listing list = new_listing(runs->len);
    for (guint i = 0; i < runs->len; i++)
        list_settings(&list, i, "", ((const pf_stored_run *)runs->pdata[i])->scenario);
    return differing_rows(&list, NULL);
}

/* By their names without folders, so that a file that was moved is still the same. */
static void list_files(const listing *list, guint run, const pf_run_origin *origin)
{
    for (guint i = 0; i < origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(origin, i);
        if (!input->path)
            continue;
        const char *name = strrchr(input->path, '/') + 1;
        char **row = row_for(list, name);
        for (int namesake = 2; !g_str_equal(row[run + 1], ABSENT); namesake++) {
            g_autofree char *numbered = g_strdup_printf("%s (%d)", name, namesake);
            row = row_for(list, numbered);
        }
        set_value(row, run,
                  input->digest ? g_strdup_printf("%.12s", input->digest) : g_strdup(UNKNOWN));
    }
    const char *commit = origin->source_commit;
    if (origin->program)
        set_value(row_for(list, PROGRAM), run,
                  commit ? g_strdup_printf("%.12s (commit %.10s%s)", origin->program, commit,
                                           g_str_has_suffix(commit, "-dirty") ? "-dirty" : "")
                         : g_strdup_printf("%.12s", origin->program));
}

GPtrArray *pf_differing_files(const GPtrArray *runs, pf_error *err)
{
    const listing list = new_listing(runs->len);
    for (guint i = 0; i < runs->len; i++)
        list_files(&list, i, ((const pf_stored_run *)runs->pdata[i])->origin);
    for (guint i = 0; i < runs->len; i++) {
        const pf_stored_run *run = runs->pdata[i];
        for (guint row = 0; !run->origin->inputs->len && row < list.rows->len; row++)
            set_value(list.rows->pdata[row], i, g_strdup(UNKNOWN));
        if (!run->origin->experiment)
            pf_note(err, PF_NOTE_INPUTS_DIFFER,
                    "run %" G_GINT64_FORMAT " %s, so its files may differ unseen, and only a "
                    "sweep's own seeds are pooled with it",
                    run->id,
                    run->origin->inputs->len ? "read an input that has no digest, such as a pipe"
                                             : "was stored without digests of its inputs");
    }
    GPtrArray *rows = differing_rows(&list, UNKNOWN);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        if (differs(row, UNKNOWN, ABSENT))
            pf_note(err, PF_NOTE_INPUTS_DIFFER,
                    "%s differs between the runs, so they are different experiments",
                    g_str_equal(row[0], PROGRAM) ? "the build of petaflow" : row[0]);
    }
    return rows;
}
