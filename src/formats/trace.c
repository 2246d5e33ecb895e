#include "formats/trace.h"

#include "base/text.h"
#include "formats/csv.h"

#include <math.h>
#include <string.h>

enum {
    TYPE,
    FILE_NAME,
    DATASET,
    SOURCE,
    DESTINATION,
    SIZE,
    PROTOCOL,
    UUID,
    FIRST_TIME,
    MAX_RATE = FIRST_TIME + PF_PHASES,
    COLUMNS
};

/* A file this wrong is the wrong file, and reading on would only keep the user waiting. */
enum { PROBLEMS_BEFORE_GIVING_UP = 1000 };

const char *const pf_trace_columns[] = {"type",        "file",     "dataset",    "source",
                                        "destination", "size",     "protocol",   "uuid",
                                        "t_submit",    "t_start",  "t_transfer", "t_validation",
                                        "t_end",       "max_rate", NULL};
const char *const pf_trace_types[] = {"", "download", "upload", "transfer", NULL};

typedef struct reader {
    pf_trace *trace;
    pf_error *err;
    bool drops_disorder;
    int positions[COLUMNS];
    GArray *other_positions;
    GString *other_cells;
    pf_csv_row row;
} reader;

static const char *cell(const reader *in, int column)
{
    return in->positions[column] < 0 ? "" : in->row.cells[in->positions[column]];
}

static void refuse_cell(const reader *in, int column, const char *cause, const char *remedy)
{
    pf_fail(in->err, "%s:%u: %s: \"%.80s\" %s%s", in->trace->path, in->row.line,
            pf_trace_columns[column], cell(in, column), cause, remedy);
}

static pf_trace_type read_type(const reader *in)
{
    for (int type = 0; pf_trace_types[type]; type++)
        if (g_ascii_strcasecmp(cell(in, TYPE), pf_trace_types[type]) == 0)
            return (pf_trace_type)type;
    refuse_cell(in, TYPE, "is unknown; ", "write download, upload or transfer");
    return PF_TRACE_UNTYPED;
}

static pf_id read_endpoint(const reader *in, int column)
{
    if (!*cell(in, column) && (column != SOURCE || !*cell(in, FILE_NAME)))
        refuse_cell(in, column, "is empty; ",
                    column == SOURCE ? "name a site or a storage element, or the file to find"
                                     : "name a site or a storage element");
    else if (pf_has_control_character(cell(in, column)))
        refuse_cell(in, column, "holds a control character; ", "remove it");
    return pf_names_add(in->trace->endpoints, cell(in, column));
}

static int64_t read_size(const reader *in)
{
    const char *text = cell(in, SIZE);
    double bytes = 0;
    if (!pf_quantity_parse(&bytes, text, PF_UNIT_BYTES) || bytes < 0 || bytes > PF_MAX_BYTES) {
        refuse_cell(in, SIZE, "is not ", pf_unit_example(PF_UNIT_BYTES));
        return 0;
    }
    /* "1.500" is a byte and a half here and fifteen hundred in Germany; neither is safe. */
    const char *point = strchr(text, '.');
    bool is_bare = !text[strspn(text, "0123456789.+")];
    if (is_bare && point && (bytes != floor(bytes) || (strlen(point) == 4 && point - text <= 3)))
        refuse_cell(in, SIZE, "is not a whole number of bytes; ",
                    "remove any thousands separator, or add a unit such as GB");
    return llround(bytes);
}

static double read_max_rate(const reader *in)
{
    double rate = INFINITY;
    if (*cell(in, MAX_RATE) &&
        (!pf_quantity_parse(&rate, cell(in, MAX_RATE), PF_UNIT_RATE) || rate <= 0))
        refuse_cell(in, MAX_RATE, "is not a rate above 0; ",
                    "write bytes a second or a rate such as 400MB/s, or leave it empty");
    return rate;
}

static void read_times(const reader *in, pf_trace_row *row)
{
    size_t before = in->err->count;
    for (int phase = 0; phase < PF_PHASES; phase++) {
        row->times[phase] = PF_NO_TIMESTAMP;
        const char *text = cell(in, FIRST_TIME + phase);
        const char *fault = *text ? pf_timestamp_parse(&row->times[phase], text) : NULL;
        if (fault)
            refuse_cell(in, FIRST_TIME + phase, fault, "");
    }
    if (pf_error_since(in->err, before) < 0)
        return;
    if (pf_trace_row_issued(row) == PF_NO_TIMESTAMP)
        pf_fail(in->err, "%s:%u: the row has no time; fill in t_submit or t_start", in->trace->path,
                in->row.line);
    else if (pf_trace_row_duration_s(row) < 0 && !in->drops_disorder)
        refuse_cell(in, FIRST_TIME + PF_T_END, "is before the row's start; ",
                    "correct or empty it");
}

static const char *keep(const reader *in, const char *text, size_t length)
{
    return length ? g_string_chunk_insert_len(in->trace->texts, text, (gssize)length) : "";
}

static const char *read_other_cells(const reader *in)
{
    g_string_truncate(in->other_cells, 0);
    for (size_t i = 0; i < in->other_positions->len; i++) {
        const char *text = in->row.cells[g_array_index(in->other_positions, int, i)];
        g_string_append_len(in->other_cells, text, (gssize)strlen(text) + 1);
    }
    return keep(in, in->other_cells->str, in->other_cells->len);
}

static pf_trace_row read_row(const reader *in)
{
    pf_trace *trace = in->trace;
    pf_trace_row row = {.line = in->row.line};
    row.type = read_type(in);
    row.file = keep(in, cell(in, FILE_NAME), strlen(cell(in, FILE_NAME)));
    row.dataset = pf_names_add(trace->labels, cell(in, DATASET));
    row.source = read_endpoint(in, SOURCE);
    row.destination = read_endpoint(in, DESTINATION);
    row.bytes = read_size(in);
    row.protocol = pf_names_add(trace->labels, cell(in, PROTOCOL));
    row.operation = pf_names_add(trace->operations, cell(in, UUID));
    read_times(in, &row);
    row.max_rate = read_max_rate(in);
    row.other_cells = read_other_cells(in);
    return row;
}

static void note_other_column(const reader *in, const char *name)
{
    pf_suggestion suggestion = {.wanted = name};
    for (int column = 0; column < COLUMNS; column++)
        if (in->positions[column] < 0)
            pf_suggestion_offer(&suggestion, pf_trace_columns[column]);
    if (suggestion.nearest && suggestion.distance <= 2 && strlen(name) > 4)
        pf_note(in->err, "%s: the column \"%s\" is not read; did you mean \"%s\"?", in->trace->path,
                name, suggestion.nearest);
}

static int find_columns(reader *in, const pf_csv *csv)
{
    const pf_csv_row *header = pf_csv_header(csv);
    g_autofree bool *is_known = g_new0(bool, header->count);
    bool has_time = false;
    for (int column = 0; column < COLUMNS; column++) {
        in->positions[column] = pf_csv_column(csv, pf_trace_columns[column]);
        if (in->positions[column] >= 0) {
            is_known[in->positions[column]] = true;
            has_time = has_time || (column >= FIRST_TIME && column < MAX_RATE);
        }
    }
    for (int i = 0; i < (int)header->count; i++) {
        if (!is_known[i]) {
            g_array_append_val(in->other_positions, i);
            g_ptr_array_add(in->trace->other_columns, g_strdup(header->cells[i]));
            note_other_column(in, header->cells[i]);
        }
    }
    in->trace->has_max_rate = in->positions[MAX_RATE] >= 0;

    size_t before = in->err->count;
    for (int column = SOURCE; column <= SIZE; column++)
        if (in->positions[column] < 0)
            pf_fail(in->err, "%s:%u: there is no column \"%s\"; add it, or rename yours",
                    in->trace->path, header->line, pf_trace_columns[column]);
    if (!has_time)
        pf_fail(in->err, "%s:%u: there is no column of times; add \"t_submit\" or \"t_start\"",
                in->trace->path, header->line);
    return pf_error_since(in->err, before);
}

static bool is_in_order(const pf_trace_row *row)
{
    pf_timestamp latest = PF_NO_TIMESTAMP;
    for (int phase = 0; phase < PF_PHASES; phase++) {
        if (row->times[phase] != PF_NO_TIMESTAMP && row->times[phase] < latest)
            return false;
        latest = MAX(latest, row->times[phase]);
    }
    return true;
}

static void read_rows(reader *in, pf_csv *csv)
{
    pf_trace *trace = in->trace;
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(pf_trace_row));
    size_t before = in->err->count;
    while (in->err->count - before < PROBLEMS_BEFORE_GIVING_UP &&
           pf_csv_next(csv, &in->row, in->err) > 0) {
        pf_trace_row row = read_row(in);
        if (in->drops_disorder && !is_in_order(&row)) {
            trace->out_of_order++;
            continue;
        }
        g_array_append_val(rows, row);
        trace->first_issue = MIN(trace->first_issue, pf_trace_row_issued(&row));
        trace->last_issue = MAX(trace->last_issue, pf_trace_row_issued(&row));
        trace->bytes += (double)row.bytes;
    }
    trace->count = rows->len;
    trace->rows = (void *)g_array_free(rows, FALSE);
    if (!trace->count && !trace->out_of_order && pf_error_since(in->err, before) == 0)
        pf_fail(in->err, "%s: has a header and no rows; add a row for each file", trace->path);
}

static int read_trace(pf_trace **out, const char *path, bool drops_disorder, pf_error *err)
{
    *out = NULL;
    g_autoptr(pf_csv) csv = NULL;
    if (pf_csv_open(&csv, path, pf_trace_columns, err) < 0)
        return -1;
    pf_trace *trace = g_new(pf_trace, 1);
    *trace = (pf_trace){.path = g_strdup(path),
                        .first_issue = INT64_MAX,
                        .replicas = g_array_new(FALSE, FALSE, sizeof(pf_trace_replica)),
                        .endpoints = pf_names_new(),
                        .labels = pf_names_new(),
                        .operations = pf_names_new(),
                        .other_columns = g_ptr_array_new_with_free_func(g_free),
                        .texts = g_string_chunk_new(1 << 16)};
    g_autoptr(GArray) other_positions = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GString) other_cells = g_string_new("");
    reader in = {.trace = trace,
                 .err = err,
                 .drops_disorder = drops_disorder,
                 .other_positions = other_positions,
                 .other_cells = other_cells};
    size_t before = err->count;
    if (find_columns(&in, csv) == 0)
        read_rows(&in, csv);
    if (pf_error_since(err, before) < 0) {
        pf_trace_free(trace);
        return -1;
    }
    *out = trace;
    return 0;
}

int pf_trace_read(pf_trace **out, const char *path, pf_error *err)
{
    return read_trace(out, path, false, err);
}

int pf_trace_read_orderly(pf_trace **out, const char *path, pf_error *err)
{
    return read_trace(out, path, true, err);
}

uint32_t *pf_trace_operation_sizes(const pf_trace *trace)
{
    uint32_t *files = g_new0(uint32_t, pf_names_count(trace->operations) + 1);
    for (size_t i = 0; i < trace->count; i++)
        files[trace->rows[i].operation]++;
    files[PF_NONE] = 1;
    return files;
}

void pf_trace_free(pf_trace *trace)
{
    if (!trace)
        return;
    g_free(trace->path);
    g_free(trace->rows);
    g_array_unref(trace->replicas);
    pf_names_free(trace->endpoints);
    pf_names_free(trace->labels);
    pf_names_free(trace->operations);
    g_ptr_array_unref(trace->other_columns);
    g_string_chunk_free(trace->texts);
    g_free(trace);
}

pf_timestamp pf_trace_row_issued(const pf_trace_row *row)
{
    for (int phase = 0; phase < PF_PHASES; phase++)
        if (row->times[phase] != PF_NO_TIMESTAMP)
            return row->times[phase];
    return PF_NO_TIMESTAMP;
}

pf_timestamp pf_trace_row_started(const pf_trace_row *row)
{
    return row->times[PF_T_START] != PF_NO_TIMESTAMP ? row->times[PF_T_START]
                                                     : pf_trace_row_issued(row);
}

double pf_trace_row_duration_s(const pf_trace_row *row)
{
    if (row->times[PF_T_END] == PF_NO_TIMESTAMP)
        return 0;
    return pf_timestamp_seconds_between(pf_trace_row_started(row), row->times[PF_T_END]);
}
