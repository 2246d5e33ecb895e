#include "base/note.h"
#include "formats/records/syntax.h"

/* The last takes whatever is left. */
static const pf_syntax *const syntaxes[] = {&pf_dcache_syntax, &pf_gridftp_syntax, &pf_json_syntax,
                                            &pf_dump_syntax, &pf_table_syntax};

pf_heading *pf_records_put(pf_records *records, const char *name, const char *text, gssize length)
{
    int column = pf_records_exact_column(records, name);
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
                            .bare_keys = g_hash_table_new(g_str_hash, g_str_equal),
                            .names = g_string_chunk_new(1024),
                            .texts = g_string_chunk_new(4096)};
    records->terms.dates.clock = pf_calendar_clock();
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
    if (records->state && records->syntax->close)
        records->syntax->close(records);
    for (int i = 0; i < pf_records_column_count(records); i++)
        g_clear_pointer(&pf_heading_at(records, i)->zone, g_time_zone_unref);
    g_free(records->state);
    g_regex_unref(records->terms.dates.clock);
    g_string_free(records->record, TRUE);
    g_array_unref(records->columns);
    g_hash_table_unref(records->keys);
    g_hash_table_unref(records->bare_keys);
    g_clear_pointer(&records->states, g_array_unref);
    pf_error_clear(&records->notes);
    g_string_chunk_free(records->names);
    g_string_chunk_free(records->texts);
    g_free(records);
}

static void conclude(const pf_records *records, pf_error *err)
{
    pf_notes_copy(err, &records->notes);
    if (records->totals && !records->terms.counts_totals)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT,
                "%s: rows that hold totals are left out: %zu, the first on line %u",
                pf_records_path(records), records->totals, records->first_total);
    pf_records_note_states(records, err);
    /* A bad row may have kept its reader from the other columns. */
    if (records->rows && !err->count)
        pf_records_note_unused(records, err);
}

int pf_records_next(pf_records *records, pf_error *faults, pf_error *err)
{
    for (int i = 0; i < pf_records_column_count(records); i++) {
        pf_heading *column = pf_heading_at(records, i);
        column->was_filled = column->was_filled || (column->text && *column->text);
        column->text = NULL;
    }
    g_string_chunk_clear(records->texts);
    int status = pf_records_gave_up(err) ? -1 : records->syntax->next(records, faults, err);
    records->rows += status > 0;
    if (status == 0)
        conclude(records, err);
    return status;
}

pf_records *pf_records_reopen(const pf_records *records)
{
    g_auto(pf_error) ignored = {0};
    pf_records *again = NULL;
    if (g_file_test(pf_records_path(records), G_FILE_TEST_IS_REGULAR))
        pf_records_open(&again, pf_records_path(records), &records->terms, &ignored);
    return again;
}

/* Reads the file a second time, so that the first need keep nothing. */
void pf_records_survey(const pf_records *records, pf_heading *column, pf_survey_step *look)
{
    g_auto(pf_error) ignored = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) again = pf_records_reopen(records);
    while (again && pf_records_next(again, &faults, &ignored) > 0) {
        int own = pf_records_column(again, column->name);
        if (*pf_records_peek(again, own) && !look(records, column, pf_heading_at(again, own)))
            return;
    }
}

void pf_records_explain(pf_records *records, int column, const char *how)
{
    pf_heading *cell = pf_heading_at(records, column);
    size_t place = 0;
    while (place < G_N_ELEMENTS(cell->explanations) && cell->explanations[place])
        if (cell->explanations[place++] == how)
            return;
    if (place == G_N_ELEMENTS(cell->explanations))
        return;
    cell->explanations[place] = how;
    pf_note(&records->notes, PF_NOTE_INPUT_READING, "%s:%u: %s: \"%.40s\" %s",
            pf_records_path(records), records->line, cell->name, pf_records_peek(records, column),
            how);
}

size_t pf_records_totals(const pf_records *records)
{
    return records->totals;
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

const char *pf_records_peek(const pf_records *records, int column)
{
    const char *text = column < 0 ? NULL : pf_heading_at(records, column)->text;
    return text ? text : "";
}

const char *pf_records_text(const pf_records *records, int column)
{
    pf_records_use(records, column);
    return pf_records_peek(records, column);
}
