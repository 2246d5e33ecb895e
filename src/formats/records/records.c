#include "formats/records/syntax.h"

#include <string.h>

/* The last takes whatever is left. */
static const pf_syntax *const syntaxes[] = {&pf_dcache_syntax, &pf_gridftp_syntax, &pf_json_syntax,
                                            &pf_dump_syntax, &pf_table_syntax};

void pf_fold_name(char folded[PF_LONGEST_NAME], const char *name)
{
    static const char *const wrappers[] = {"_source.", "fields.", "data.", "payload."};
    for (size_t i = 0; strchr(name, '.') && i < G_N_ELEMENTS(wrappers); i++)
        if (g_ascii_strncasecmp(name, wrappers[i], strlen(wrappers[i])) == 0)
            name += strlen(wrappers[i]);
    size_t length = 0;
    for (; *name && length + 1 < PF_LONGEST_NAME && (*name != '.' || strcmp(name, ".keyword") != 0);
         name++) {
        if (name[0] == '\xc2' && name[1] == '\xa0')
            name++;
        else if (*name != ' ' && *name != '-' && *name != '_' && *name != '#')
            folded[length++] = g_ascii_tolower(*name);
    }
    folded[length] = '\0';
}

int pf_records_add_column(pf_records *records, const char *name)
{
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    const pf_heading column = {.name = g_string_chunk_insert(records->names, name)};
    g_array_append_val(records->columns, column);
    if (!g_hash_table_contains(records->keys, folded))
        g_hash_table_insert(records->keys, g_string_chunk_insert(records->names, folded),
                            GUINT_TO_POINTER(records->columns->len));
    return (int)records->columns->len - 1;
}

int pf_records_column(const pf_records *records, const char *name)
{
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    return GPOINTER_TO_INT(g_hash_table_lookup(records->keys, folded)) - 1;
}

pf_heading *pf_records_put(pf_records *records, const char *name, const char *text, gssize length)
{
    int column = pf_records_column(records, name);
    /* Objects that are keyed by their data would add columns without end. */
    if (column < 0 && records->columns->len < PF_MOST_COLUMNS)
        column = pf_records_add_column(records, name);
    if (column < 0 || !length || !*text)
        return NULL;
    pf_heading *cell = pf_heading_at(records, column);
    cell->text = g_strstrip(g_string_chunk_insert_len(records->texts, text, length));
    cell->is_number = false;
    return cell;
}

int pf_records_open(pf_records **out, const char *path, const pf_record_terms *terms, pf_error *err)
{
    *out = NULL;
    g_autoptr(pf_records) records = g_new(pf_records, 1);
    *records = (pf_records){.terms = *terms,
                            .record = g_string_new(""),
                            .columns = g_array_new(FALSE, FALSE, sizeof(pf_heading)),
                            .keys = g_hash_table_new(g_str_hash, g_str_equal),
                            .names = g_string_chunk_new(1024),
                            .texts = g_string_chunk_new(4096)};
    const char *head = NULL;
    if (pf_input_open(&records->lines.input, path, err) < 0 ||
        !(head = pf_input_head(records->lines.input, err)))
        return -1;
    size_t kind = 0;
    while (kind + 1 < G_N_ELEMENTS(syntaxes) && !syntaxes[kind]->recognises(head))
        kind++;
    records->syntax = syntaxes[kind];
    if (records->syntax->open && records->syntax->open(records, head, err) < 0)
        return -1;
    *out = g_steal_pointer(&records);
    return 0;
}

int pf_records_open_columns(pf_records **out, const char *path, const char *const *names,
                            size_t required, int *columns, pf_error *err)
{
    size_t before = err->count;
    if (pf_records_open(out, path, &(pf_record_terms){.known = names}, err) < 0)
        return -1;
    if (!pf_records_is_table(*out))
        return pf_fail(err, "%s: is not a table; save it as CSV, with a header", path);
    for (size_t i = 0; names[i]; i++) {
        columns[i] = pf_records_column(*out, names[i]);
        if (columns[i] < 0 && i < required)
            pf_fail(err, "%s:%u: there is no column \"%s\"; add it, or rename yours", path,
                    (*out)->line, names[i]);
    }
    return pf_error_since(err, before);
}

void pf_records_close(pf_records *records)
{
    if (!records)
        return;
    pf_input_close(records->lines.input);
    g_free(records->state);
    g_string_free(records->record, TRUE);
    g_array_unref(records->columns);
    g_hash_table_unref(records->keys);
    g_string_chunk_free(records->names);
    g_string_chunk_free(records->texts);
    g_free(records);
}

int pf_records_next(pf_records *records, pf_error *faults, pf_error *err)
{
    for (int i = 0; i < pf_records_column_count(records); i++)
        pf_heading_at(records, i)->text = NULL;
    g_string_chunk_clear(records->texts);
    return pf_records_gave_up(err) ? -1 : records->syntax->next(records, faults, err);
}

const char *pf_records_path(const pf_records *records)
{
    return pf_input_path(records->lines.input);
}

unsigned pf_records_line(const pf_records *records)
{
    return records->line;
}

bool pf_records_is_table(const pf_records *records)
{
    return records->separator != 0;
}

int pf_records_column_count(const pf_records *records)
{
    return (int)records->columns->len;
}

const char *pf_records_name(const pf_records *records, int column)
{
    return pf_heading_at(records, column)->name;
}

const char *pf_records_text(const pf_records *records, int column)
{
    const char *text = column < 0 ? NULL : pf_heading_at(records, column)->text;
    return text ? text : "";
}
