#include "formats/logs/trace.h"

#include "base/note.h"
#include "formats/listings/replica_list.h"

#include <string.h>

/* Rows are held in memory, at about 250 bytes each. */
enum { MOST_ROWS = 40 * 1000 * 1000, MOST_FILES = 1000 * 1000 * 1000 };

static const char *keep(pf_trace *trace, const char *text, size_t length)
{
    return length ? g_string_chunk_insert_len(trace->texts, text, (gssize)length) : "";
}

static const char *keep_other_cells(pf_trace *trace, const pf_log *log, GString *cells)
{
    g_string_truncate(cells, 0);
    for (guint i = 0; i < trace->other_columns->len; i++)
        g_string_append_len(cells, pf_log_other_cell(log, i),
                            (gssize)strlen(pf_log_other_cell(log, i)) + 1);
    return keep(trace, cells->str, cells->len);
}

static pf_trace_row keep_row(pf_trace *trace, const pf_log_row *given)
{
    pf_trace_row row = {.type = given->type,
                        .bytes = given->bytes,
                        .max_rate = given->max_rate,
                        .files = given->files,
                        .concurrency = given->concurrency,
                        .streams = given->streams,
                        .pipelining = given->pipelining,
                        .line = given->line};
    memcpy(row.times, given->times, sizeof row.times);
    row.file = keep(trace, given->file, strlen(given->file));
    row.dataset = pf_names_add(trace->labels, given->dataset);
    row.source = pf_names_add(trace->endpoints, given->source);
    row.destination = pf_names_add(trace->endpoints, given->destination);
    row.protocol = pf_names_add(trace->labels, given->protocol);
    row.operation = pf_names_add(trace->operations, given->uuid);
    return row;
}

void pf_trace_recount(pf_trace *trace)
{
    trace->first_issue = INT64_MAX;
    trace->last_issue = trace->files = 0;
    trace->bytes = 0;
    trace->batches = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        trace->first_issue = MIN(trace->first_issue, pf_trace_row_issued(row));
        trace->last_issue = MAX(trace->last_issue, pf_trace_row_issued(row));
        trace->bytes += pf_trace_row_bytes(row);
        trace->files += row->files;
        trace->batches += row->files > 1;
    }
}

typedef struct failure_index {
    pf_trace *trace;
    pf_names *pairs; /* numbered like trace->failures, but from 1 */
} failure_index;

static void count_failure(void *context, const char *source, const char *destination)
{
    const failure_index *index = context;
    GArray *failures = index->trace->failures;
    g_autofree char *both = g_strconcat(source, "\n", destination, NULL);
    pf_id pair = pf_names_add(index->pairs, both);
    if (pair > failures->len) {
        const pf_trace_failure first = {
            g_string_chunk_insert_const(index->trace->texts, source),
            g_string_chunk_insert_const(index->trace->texts, destination), 0};
        g_array_append_val(failures, first);
    }
    g_array_index(failures, pf_trace_failure, pair - 1).count++;
}

static void read_rows(pf_trace *trace, pf_log *log, pf_error *err)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(pf_trace_row));
    g_autoptr(GString) cells = g_string_new("");
    for (guint i = 0; i < pf_log_other_columns(log)->len; i++)
        g_ptr_array_add(trace->other_columns, g_strdup(pf_log_other_columns(log)->pdata[i]));
    failure_index failures = {trace, pf_names_new()};
    pf_log_watch_failures(log, count_failure, &failures);
    for (pf_log_row given; pf_log_next(log, &given, err);) {
        if (rows->len == MOST_ROWS) {
            pf_fail(err,
                    "%s: has over 40 million transfers, which is the limit; select some with "
                    "`log.where`, or split it",
                    trace->path);
            break;
        }
        pf_trace_row row = keep_row(trace, &given);
        row.other_cells = keep_other_cells(trace, log, cells);
        g_array_append_val(rows, row);
    }
    trace->count = rows->len;
    trace->rows = (void *)g_array_free(rows, FALSE);
    trace->extras = pf_log_extras(log);
    pf_log_watch_failures(log, NULL, NULL);
    pf_names_free(failures.pairs);
    pf_trace_recount(trace);
    if (trace->files > MOST_FILES)
        pf_fail(err,
                "%s: its batches have %" G_GINT64_FORMAT
                " files, and the limit is a billion; select "
                "some with `log.where`, or split it",
                trace->path, trace->files);
}

/* Of anything but petaflow's own table, read whole. */
static void note_account(const pf_trace *trace, const pf_log_account *account, pf_error *err)
{
    g_autofree char *text = pf_log_account_text(account);
    if (account->columns)
        pf_note(err, PF_NOTE_INPUT_READING, "%s: its columns are read as %s", trace->path,
                account->columns);
    bool omits = account->read > account->kept + trace->out_of_order;
    if (omits || !g_str_equal(account->format, "table"))
        pf_note(err, omits ? PF_NOTE_ROWS_LEFT_OUT : PF_NOTE_INPUT_READING, "%s (%s): %s",
                trace->path, account->format, text);
}

static int read_trace(pf_trace **out, const char *path, const pf_log_config *config,
                      bool drops_disorder, pf_error *err)
{
    *out = NULL;
    size_t before = err->count;
    g_autoptr(pf_log) log = NULL;
    if (pf_log_open(&log, path, config, err) < 0)
        return -1;
    if (drops_disorder)
        pf_log_drop_disorder(log);
    g_autoptr(pf_trace) trace = g_new(pf_trace, 1);
    *trace = (pf_trace){.path = g_strdup(path),
                        .failures = g_array_new(FALSE, FALSE, sizeof(pf_trace_failure)),
                        .replicas = g_array_new(FALSE, FALSE, sizeof(pf_trace_replica)),
                        .endpoints = pf_names_new(),
                        .labels = pf_names_new(),
                        .operations = pf_names_new(),
                        .other_columns = g_ptr_array_new_with_free_func(g_free),
                        .texts = g_string_chunk_new(1 << 16)};
    read_rows(trace, log, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    if (!trace->count && !drops_disorder)
        return pf_fail(err, "%s: every row ends before it starts; check its columns of times",
                       path);
    trace->out_of_order = drops_disorder ? pf_log_out_of_order(log) : 0;
    if (drops_disorder)
        pf_trace_sort(trace);
    note_account(trace, pf_log_account_of(log), err);
    *out = g_steal_pointer(&trace);
    return 0;
}

int pf_trace_read(pf_trace **out, const char *path, const pf_log_config *config, pf_error *err)
{
    return read_trace(out, path, config, false, err);
}

int pf_trace_read_orderly(pf_trace **out, const char *path, const pf_log_config *config,
                          pf_error *err)
{
    return read_trace(out, path, config, true, err);
}

static bool add_replica(void *context, const pf_listed_replica *listed)
{
    pf_trace *trace = context;
    const pf_trace_replica replica = {g_string_chunk_insert(trace->texts, listed->file),
                                      pf_names_add(trace->endpoints, listed->location),
                                      listed->line};
    g_array_append_val(trace->replicas, replica);
    return true;
}

int pf_trace_read_replicas(pf_trace *trace, const char *path, pf_error *err)
{
    trace->replicas_path = g_string_chunk_insert(trace->texts, path);
    return pf_replica_list_read(path, false, add_replica, trace, NULL, err);
}

static int by_start(const void *a, const void *b, void *unused)
{
    (void)unused;
    pf_timestamp first = pf_trace_row_started(a), second = pf_trace_row_started(b);
    return (first > second) - (first < second);
}

void pf_trace_sort(pf_trace *trace)
{
    g_qsort_with_data(trace->rows, (int)trace->count, sizeof *trace->rows, by_start, NULL);
    pf_names *renumbered = pf_names_new();
    for (size_t i = 0; i < trace->count; i++) {
        pf_trace_row *row = &trace->rows[i];
        row->source = pf_names_add(renumbered, pf_names_text(trace->endpoints, row->source));
        row->destination =
            pf_names_add(renumbered, pf_names_text(trace->endpoints, row->destination));
    }
    pf_names_free(trace->endpoints);
    trace->endpoints = renumbered;
}

uint32_t *pf_trace_operation_sizes(const pf_trace *trace)
{
    uint32_t *files = g_new0(uint32_t, pf_names_count(trace->operations) + 1);
    for (size_t i = 0; i < trace->count; i++)
        files[trace->rows[i].operation] += trace->rows[i].files;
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
    g_array_unref(trace->failures);
    pf_names_free(trace->endpoints);
    pf_names_free(trace->labels);
    pf_names_free(trace->operations);
    g_ptr_array_unref(trace->other_columns);
    g_string_chunk_free(trace->texts);
    g_free(trace);
}

pf_timestamp pf_trace_row_issued(const pf_trace_row *row)
{
    for (int phase = 0; phase < PF_MILESTONES; phase++)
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
