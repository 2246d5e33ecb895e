/* A table of each task's operations on files. A task computes from its first row to its last, less
 * the time of the operations, and waits for the writers of what it reads. */
#include "formats/workflows/graph.h"

#include "base/values/units.h"
#include "formats/records/records.h"

#include <math.h>

enum { TASK, TIME, OPERATION, FILE_NAME, SIZE, OFFSET, DURATION, CORES, COLUMNS };
enum { REQUIRED_COLUMNS = OFFSET };
static const char *const column_names[] = {"task",   "time",     "operation", "file", "size",
                                           "offset", "duration", "cores",     NULL};
static const char *const markers[] = {"open", "close", "start", "end", NULL};

typedef struct span {
    double first_s, last_s, busy_s;
} span;

typedef struct reading {
    pf_graph *graph;
    const char *path;
    int columns[COLUMNS];
    GArray *spans;    /* by task, from 0 */
    GHashTable *uses; /* "TASK DIRECTION FILE" to its place among the task's, from 1 */
    pf_error *err;
} reading;

static const char *cell(const reading *self, const pf_records *row, int column)
{
    return pf_records_text(row, self->columns[column]);
}

static double quantity(const reading *self, pf_records *row, int column, pf_unit unit,
                       bool is_needed)
{
    const char *text = cell(self, row, column);
    double value = 0, most = column == CORES ? 1e6 : unit == PF_UNIT_BYTES ? 1e16 : PF_MAX_SECONDS;
    const char *fault = *text || is_needed
                            ? pf_records_quantity(row, self->columns[column], unit, NAN, &value)
                            : NULL;
    if (!fault && value <= most)
        return value;
    pf_fail(self->err, "%s:%u: %s: \"%.40s\" is not usable; it %s", self->path,
            pf_records_line(row), column_names[column], text, fault ? fault : "is too large");
    return 0;
}

/* Seconds from any origin, or a date. */
static double read_time(const reading *self, pf_records *row)
{
    const char *text = cell(self, row, TIME);
    bool is_dated = pf_records_column(row, "date") >= 0 && strchr(text, ':');
    pf_timestamp time = 0;
    double seconds = 0;
    if (!is_dated && !pf_records_quantity(row, self->columns[TIME], PF_UNIT_SECONDS, NAN, &seconds))
        return seconds;
    const char *fault = pf_records_time(row, self->columns[TIME], NAN, &time);
    if (fault)
        pf_fail(self->err, "%s:%u: time: \"%.40s\" is not usable; it %s", self->path,
                pf_records_line(row), text, fault);
    return pf_timestamp_seconds_between(0, time);
}

static void add_use(reading *self, pf_records *row, pf_id task, bool is_write)
{
    if (!*cell(self, row, FILE_NAME)) {
        pf_fail(self->err, "%s:%u: the file is missing; name it", self->path, pf_records_line(row));
        return;
    }
    double bytes = round(quantity(self, row, SIZE, PF_UNIT_BYTES, true));
    pf_id file = pf_graph_file(self->graph, cell(self, row, FILE_NAME),
                               bytes + quantity(self, row, OFFSET, PF_UNIT_BYTES, false));
    GArray *uses =
        is_write ? pf_task_at(self->graph, task)->writes : pf_task_at(self->graph, task)->reads;
    char *key = g_strdup_printf("%u %d %u", task, is_write, file);
    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(self->uses, key));
    if (!place)
        pf_graph_use(self->graph, task, is_write, (pf_file_use){file, 0});
    place = place ? place : uses->len;
    g_hash_table_insert(self->uses, key, GUINT_TO_POINTER(place));
    g_array_index(uses, pf_file_use, place - 1).bytes += bytes;
}

static void read_row(reading *self, pf_records *row)
{
    g_autofree char *where = g_strdup_printf("%s:%u", self->path, pf_records_line(row));
    g_autofree char *operation = g_ascii_strdown(cell(self, row, OPERATION), -1);
    if (!*cell(self, row, TASK)) {
        pf_fail(self->err, "%s: the task is missing; name it", where);
        return;
    }
    pf_id id = pf_graph_task(self->graph, cell(self, row, TASK), where);
    if (id > self->spans->len)
        g_array_append_vals(self->spans, &(span){INFINITY, 0, 0}, 1);
    span *own = &g_array_index(self->spans, span, id - 1);
    double time_s = read_time(self, row);
    double duration_s = quantity(self, row, DURATION, PF_UNIT_SECONDS, false);
    *own = (span){fmin(own->first_s, time_s), fmax(own->last_s, time_s + duration_s),
                  own->busy_s + duration_s};
    pf_task *task = pf_task_at(self->graph, id);
    task->runtime_s = fmax(own->last_s - own->first_s - own->busy_s, 0);
    task->cores =
        (uint32_t)fmax(task->cores, ceil(quantity(self, row, CORES, PF_UNIT_NONE, false)));
    if (g_str_equal(operation, "read") || g_str_equal(operation, "write"))
        add_use(self, row, id, *operation == 'w');
    else if (!g_strv_contains(markers, operation))
        pf_fail(self->err,
                "%s: the operation \"%.40s\" is unknown; give read, write, open, close, "
                "start or end",
                where, operation);
}

/* A task waits for the writers that began before it. The graph adds a file's only writer unless
 * that makes a cycle. Of several, a task that does not write the file also waits for those that
 * began while it ran. */
static void wait_for(const reading *self, pf_id task, pf_id file, const GArray *writers)
{
    const span *spans = &g_array_index(self->spans, span, 0), *own = &spans[task - 1];
    g_autofree char *key = g_strdup_printf("%u 1 %u", task, file);
    bool reads_only = writers->len > 1 && !g_hash_table_contains(self->uses, key);
    bool waits = false;
    for (guint i = 0; i < writers->len; i++) {
        double began_s = spans[PF_ID_AT(writers, i) - 1].first_s;
        if (began_s < own->first_s ||
            (reads_only && (began_s == own->first_s || began_s < own->last_s))) {
            pf_graph_depend(self->graph, task, PF_ID_AT(writers, i));
            waits = true;
        }
    }
    /* It was there at the start. */
    if (reads_only && !waits)
        pf_task_file_at(self->graph, file)->writer = PF_NONE;
}

static void wait_for_writers(const reading *self)
{
    pf_graph *graph = self->graph;
    g_autoptr(GPtrArray) writers = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i <= graph->files->len; i++)
        g_ptr_array_add(writers, pf_ids_new());
    for (pf_id id = 1; id <= graph->tasks->len; id++)
        for (guint i = 0; i < pf_task_at(graph, id)->writes->len; i++)
            pf_ids_add(
                writers->pdata[g_array_index(pf_task_at(graph, id)->writes, pf_file_use, i).file],
                id);
    for (pf_id id = 1; id <= graph->tasks->len; id++) {
        for (guint i = 0; i < pf_task_at(graph, id)->reads->len; i++) {
            pf_id file = g_array_index(pf_task_at(graph, id)->reads, pf_file_use, i).file;
            wait_for(self, id, file, writers->pdata[file]);
        }
    }
}

void pf_io_trace_read(pf_graph *graph, const char *path, pf_error *err)
{
    g_autoptr(pf_records) row = NULL;
    g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(span));
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    reading self = {.graph = graph, .path = path, .spans = spans, .uses = uses, .err = err};
    if (pf_records_open_columns(&row, path, column_names, REQUIRED_COLUMNS, self.columns, err) < 0)
        return;
    while (pf_records_next(row, err, err) > 0)
        read_row(&self, row);
    wait_for_writers(&self);
}
