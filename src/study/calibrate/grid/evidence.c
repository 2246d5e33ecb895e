#include "study/calibrate/grid/evidence.h"

#include "base/note.h"
#include "formats/io/output.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>

/* Fewer leave under ten rows to each validation. */
enum { LEAST_ROWS = 50 };

double pf_quantile(double *values, size_t count, double share)
{
    gsl_sort(values, 1, count);
    return gsl_stats_quantile_from_sorted_data(values, 1, count, share);
}

static pf_id renamed(pf_names *to, const pf_names *from, pf_id id)
{
    return id ? pf_names_add(to, pf_names_text(from, id)) : PF_NONE;
}

static void append(pf_trace *trace, const pf_trace *other)
{
    trace->rows = g_renew(pf_trace_row, trace->rows, trace->count + other->count);
    for (size_t i = 0; i < other->count; i++) {
        pf_trace_row row = other->rows[i];
        row.source = renamed(trace->endpoints, other->endpoints, row.source);
        row.destination = renamed(trace->endpoints, other->endpoints, row.destination);
        row.dataset = renamed(trace->labels, other->labels, row.dataset);
        row.protocol = renamed(trace->labels, other->labels, row.protocol);
        row.operation = renamed(trace->operations, other->operations, row.operation);
        trace->rows[trace->count++] = row;
    }
    g_array_append_vals(trace->failures, other->failures->data, other->failures->len);
}

/* Returns how many were dropped. */
static size_t keep_rows_with_sources(pf_trace *trace)
{
    size_t all = trace->count;
    trace->count = 0;
    for (size_t i = 0; i < all; i++)
        if (trace->rows[i].source)
            trace->rows[trace->count++] = trace->rows[i];
    return all - trace->count;
}

static int count_timed_rows(pf_evidence *self, size_t without_source, size_t out_of_order,
                            pf_error *err)
{
    const pf_trace *trace = self->trace;
    size_t without_end = 0;
    for (size_t i = 0; i < trace->count; i++) {
        self->timed += pf_trace_row_duration_s(&trace->rows[i]) > 0;
        without_end += trace->rows[i].times[PF_T_END] == PF_NO_TIMESTAMP;
    }
    const struct {
        size_t count;
        const char *why;
    } causes[] = {{without_source, "without a source"},
                  {out_of_order, "with times out of order"},
                  {without_end, "without an end time or a duration"},
                  {trace->count - self->timed - without_end, "with a zero duration"}};
    g_autoptr(GString) text = g_string_new("");
    for (size_t i = 0; i < G_N_ELEMENTS(causes); i++)
        if (causes[i].count)
            g_string_append_printf(text, "%s%zu %s", text->len ? ", " : "", causes[i].count,
                                   causes[i].why);
    const char *more = self->logs->len > 1 ? " and the other logs" : "";
    if (self->timed < LEAST_ROWS)
        return pf_fail(err,
                       "%s%s: too few rows to fit: %zu have a source, a start and an end, and "
                       "calibration needs %d%s%s; give a longer log, with t_start and t_end",
                       trace->path, more, self->timed, LEAST_ROWS,
                       text->len ? ". Of the others there are " : "", text->str);
    if (text->len)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "%s%s: rows that are not fitted to: %s", trace->path,
                more, text->str);
    return 0;
}

static int check_spread(const pf_trace *trace, pf_error *err)
{
    if (trace->bytes == 0)
        return pf_fail(err,
                       "%s: every size is 0, so the log shows no rate; check its column of sizes",
                       trace->path);
    if (pf_trace_row_started(trace->rows) == pf_trace_row_started(&trace->rows[trace->count - 1]))
        return pf_fail(err,
                       "%s: all rows start at one instant, so no later ones can test the fit; give "
                       "a log with each transfer's own t_start",
                       trace->path);
    return 0;
}

static void free_log(void *trace)
{
    pf_trace_free(trace);
}

/* Each log meets the platform by itself, so that a message names the right file. */
static int check_endpoints(const pf_evidence *self, pf_trace *log, pf_error *err)
{
    g_autoptr(cJSON) scenario = cJSON_CreateObject();
    g_autofree char *platform = g_canonicalize_filename(self->request->platform, NULL);
    cJSON_AddNumberToObject(scenario, "petaflow", PF_SCENARIO_VERSION);
    cJSON_AddStringToObject(scenario, "platform", platform);
    pf_trace_recount(log);
    g_autoptr(pf_simulation) simulation = pf_evidence_open(self, scenario, log, false, err);
    return simulation ? 0 : -1;
}

static int read_logs(pf_evidence *self, pf_error *err)
{
    size_t without_source = 0, out_of_order = 0, before = err->count;
    for (const char *const *path = self->request->logs; *path; path++) {
        pf_trace *log = NULL;
        if (pf_is_named_earlier(self->request->logs, path)) {
            pf_fail(err, "%s: this log is named twice; name each once", *path);
        } else if (pf_trace_read_orderly(&log, *path, self->request->config, err) == 0) {
            g_ptr_array_add(self->logs, log);
            without_source += keep_rows_with_sources(log);
            out_of_order += log->out_of_order;
            pf_trace_sort(log);
            if (self->request->platform && self->request->logs[1] && log->count)
                check_endpoints(self, log, err);
        }
    }
    if (pf_error_since(err, before) < 0)
        return -1;
    self->trace = self->logs->pdata[0];
    for (guint i = 1; i < self->logs->len; i++)
        append(self->trace, self->logs->pdata[i]);
    pf_trace_sort(self->trace);
    if (count_timed_rows(self, without_source, out_of_order, err) < 0)
        return -1;
    pf_trace_recount(self->trace);
    return check_spread(self->trace, err);
}

static void find_ways(pf_evidence *self)
{
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    self->row_ways = g_new(uint32_t, self->trace->count);
    for (size_t i = 0; i < self->trace->count; i++) {
        const pf_trace_row *row = &self->trace->rows[i];
        int64_t key = (int64_t)row->source * (pf_endpoint_count(self) + 1) + row->destination;
        guint number = GPOINTER_TO_UINT(g_hash_table_lookup(known, &key));
        if (!number) {
            const pf_way way = {{row->source, row->destination}, 0, pf_ids_new()};
            number = g_array_append_val(self->ways, way)->len;
            g_hash_table_insert(known, g_memdup2(&key, sizeof key), GUINT_TO_POINTER(number));
        }
        self->row_ways[i] = number - 1;
        self->has_streams |= row->streams > 1;
        self->has_pipelines |= row->pipelining > 1 && row->files > 1;
    }
}

static int by_end(const void *a, const void *b, void *rows)
{
    pf_timestamp first = ((pf_trace_row *)rows)[*(const uint32_t *)a].times[PF_T_END];
    pf_timestamp second = ((pf_trace_row *)rows)[*(const uint32_t *)b].times[PF_T_END];
    return (first > second) - (first < second);
}

static void order_by_end(pf_evidence *self)
{
    const pf_trace_row *rows = self->trace->rows;
    g_autofree double *durations_s = g_new(double, self->timed);
    self->by_end = g_new(uint32_t, self->timed);
    for (uint32_t i = 0, count = 0; i < self->trace->count; i++) {
        if (pf_trace_row_duration_s(&rows[i]) <= 0)
            continue;
        durations_s[count] = pf_trace_row_duration_s(&rows[i]);
        self->by_end[count++] = i;
    }
    self->usual_s = pf_quantile(durations_s, self->timed, 0.5);
    g_qsort_with_data(self->by_end, (int)self->timed, sizeof *self->by_end, by_end, (void *)rows);
}

static void count_in_flight(pf_evidence *self)
{
    const pf_trace_row *rows = self->trace->rows;
    g_autofree uint32_t *active = g_new0(uint32_t, self->ways->len);
    self->in_flight = g_new(uint32_t, self->trace->count);
    for (size_t i = 0, ended = 0; i < self->trace->count; i++) {
        while (ended < self->timed &&
               rows[self->by_end[ended]].times[PF_T_END] <= pf_trace_row_started(&rows[i]))
            active[self->row_ways[self->by_end[ended++]]]--;
        self->in_flight[i] = active[self->row_ways[i]] + 1;
        active[self->row_ways[i]] += pf_trace_row_duration_s(&rows[i]) > 0;
    }
}

static void clear_way(void *way)
{
    g_array_unref(((pf_way *)way)->links);
}

int pf_evidence_gather(pf_evidence *evidence, const pf_calibration_request *request, pf_error *err)
{
    *evidence = (pf_evidence){.request = request,
                              .logs = g_ptr_array_new_with_free_func(free_log),
                              .ways = g_array_new(FALSE, FALSE, sizeof(pf_way)),
                              .links = pf_names_new(),
                              .bandwidths = g_array_new(FALSE, TRUE, sizeof(double)),
                              .folder = g_path_get_dirname(request->output),
                              .routers = pf_routers_new()};
    g_array_set_clear_func(evidence->ways, clear_way);
    if (read_logs(evidence, err) < 0)
        return -1;
    find_ways(evidence);
    order_by_end(evidence);
    count_in_flight(evidence);
    return pf_evidence_survey(evidence, err);
}

void pf_evidence_clear(pf_evidence *evidence)
{
    if (!evidence->logs)
        return;
    g_ptr_array_unref(evidence->logs);
    g_free(evidence->row_ways);
    g_free(evidence->in_flight);
    g_free(evidence->by_end);
    g_array_unref(evidence->ways);
    pf_names_free(evidence->links);
    g_array_unref(evidence->bandwidths);
    cJSON_Delete(evidence->base);
    g_free(evidence->folder);
    g_free(evidence->star);
    pf_routers_free(evidence->routers);
}
