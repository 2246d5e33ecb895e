#include "results/origin.h"

#include "formats/io/digest.h"
#include "results/drivers/database.h"
#include "results/queries.h"

#include <string.h>

static const char *const role_names[PF_ROLES] = {"scenario", "file", "plugin", "derived"};

static void clear_ingredient(void *item)
{
    pf_ingredient *input = item;
    g_free(input->path);
    g_free(input->digest);
    g_bytes_unref(input->content);
}

pf_run_origin *pf_run_origin_new(void)
{
    pf_run_origin *origin = g_new0(pf_run_origin, 1);
    origin->inputs = g_array_new(FALSE, FALSE, sizeof(pf_ingredient));
    g_array_set_clear_func(origin->inputs, clear_ingredient);
    return origin;
}

void pf_run_origin_free(pf_run_origin *origin)
{
    if (!origin)
        return;
    g_free(origin->experiment);
    g_free(origin->source_commit);
    g_free(origin->program);
    g_array_unref(origin->inputs);
    g_free(origin);
}

/* Once for each digest, so that a sweep's thousands of runs share one copy. */
static int add_content(pf_store *store, const pf_ingredient *input, pf_error *err)
{
    gsize length = 0;
    const char *data = g_bytes_get_data(input->content, &length);
    bool is_text = g_utf8_validate_len(data, length, NULL);
    g_autofree char *text = is_text ? g_strndup(length ? data : "", length)
                                    : g_base64_encode((const guchar *)data, length);
    return pf_store_query(
        store, "INSERT INTO input_contents VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        (const char *const[]){input->digest, is_text ? "text" : "base64", text, NULL}, NULL, err);
}

int pf_store_add_origin(pf_store *store, int64_t run, const pf_run_origin *origin, pf_error *err)
{
    g_autofree pf_input_record *rows = g_new(pf_input_record, origin->inputs->len);
    for (guint i = 0; i < origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(origin, i);
        rows[i] = (pf_input_record){i + 1, role_names[input->role], input->path, input->bytes,
                                    input->digest};
        if (input->content && add_content(store, input, err) < 0) {
            pf_error_raise(err, PF_ERROR_STORE);
            return -1;
        }
    }
    const pf_origin_record row = {origin->experiment, origin->source_commit, origin->program};
    return pf_store_append(store, run, &pf_input_records, rows, origin->inputs->len, err) < 0
               ? -1
               : pf_store_append(store, run, &pf_origin_records, &row, 1, err);
}

static void keep_build(void *context, const pf_cell *row)
{
    pf_run_origin *origin = context;
    if (origin->program)
        return;
    origin->experiment = g_strdup(pf_cell_named(row, "experiment")->text);
    origin->source_commit = g_strdup(pf_cell_named(row, "source_commit")->text);
    origin->program = g_strdup(pf_cell_named(row, "program")->text);
}

static void keep_input(void *inputs, const pf_cell *row)
{
    for (pf_input_role role = 0; role < PF_ROLES; role++) {
        const char *path = pf_cell_named(row, "path")->text;
        bool has_path = role == PF_ROLE_FILE || role == PF_ROLE_PLUGIN;
        if (g_strcmp0(pf_cell_named(row, "role")->text, role_names[role]) != 0)
            continue;
        /* Anyone may have written the database, so no ".." is left in a path. */
        const pf_ingredient input = {
            role, has_path ? g_canonicalize_filename(path ? path : "", "/") : NULL,
            pf_cell_integer(pf_cell_named(row, "bytes")),
            g_strdup(pf_cell_named(row, "digest")->text), NULL};
        g_array_append_val(inputs, input);
    }
}

pf_run_origin *pf_store_origin(pf_store *store, int64_t run, pf_error *err)
{
    g_autoptr(pf_run_origin) origin = pf_run_origin_new();
    return pf_store_export(store, run, pf_origin_records.name,
                           &(pf_row_visitor){.row = keep_build, .context = origin}, err) < 0 ||
                   pf_store_export(store, run, pf_input_records.name,
                                   &(pf_row_visitor){.row = keep_input, .context = origin->inputs},
                                   err) < 0
               ? NULL
               : g_steal_pointer(&origin);
}

static void keep_content(void *context, const pf_cell *row)
{
    pf_ingredient *input = context;
    const char *text = row[1].text ? row[1].text : "";
    gsize length = strlen(text);
    void *data = g_strcmp0(row[0].text, "base64") == 0 ? (void *)g_base64_decode(text, &length)
                                                       : g_strdup(text);
    g_autoptr(GBytes) content = g_bytes_new_take(data, length);
    g_autofree char *digest = pf_digest_of_bytes(content);
    if (!input->content && g_str_equal(digest, input->digest))
        input->content = g_steal_pointer(&content);
}

int pf_store_fill_contents(pf_store *store, pf_run_origin *origin, pf_error *err)
{
    for (guint i = 0; i < origin->inputs->len; i++) {
        pf_ingredient *input = &g_array_index(origin->inputs, pf_ingredient, i);
        if (input->digest &&
            pf_store_query(store, "SELECT encoding, content FROM input_contents WHERE digest = $1",
                           (const char *const[]){input->digest, NULL},
                           &(pf_row_visitor){.row = keep_content, .context = input}, err) < 0)
            return -1;
    }
    return 0;
}
