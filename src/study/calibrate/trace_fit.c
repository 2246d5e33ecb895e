#include "study/calibrate/trace_fit.h"

#include "base/note.h"
#include "formats/platforms/derive.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { MOST_POINTS = 200, DIGITS = 5 };

static cJSON *empirical(const GArray *sample, pf_unit unit)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) weights = g_array_new(FALSE, FALSE, sizeof(double));
    pf_condense(&g_array_index(sample, double, 0), sample->len, MOST_POINTS, points, weights);
    if (points->len == 1)
        return pf_draft_quantity(g_array_index(points, double, 0), unit, 10);
    cJSON *distribution = cJSON_CreateObject();
    cJSON_AddStringToObject(distribution, "distribution", "empirical");
    for (guint i = 0; i < points->len; i++) {
        cJSON_AddItemToArray(pf_draft_list(distribution, "values"),
                             pf_draft_quantity(g_array_index(points, double, i), unit, DIGITS));
        cJSON_AddItemToArray(pf_draft_list(distribution, "weights"),
                             cJSON_CreateNumber(g_array_index(weights, double, i)));
    }
    return distribution;
}

static cJSON *parametric(const pf_fitted_law *law, pf_unit unit, double least)
{
    cJSON *distribution = cJSON_CreateObject();
    cJSON_AddStringToObject(distribution, "distribution", law->name);
    for (const pf_law_parameter *parameter = law->parameters; parameter->key; parameter++)
        cJSON_AddItemToObject(
            distribution, parameter->key,
            pf_draft_quantity(parameter->value, parameter->has_unit ? unit : PF_UNIT_NONE, DIGITS));
    /* A rate near 0 would hold the run up for years. */
    if (unit == PF_UNIT_RATE)
        cJSON_AddItemToObject(distribution, "min", pf_draft_quantity(least, unit, DIGITS));
    return distribution;
}

static void add_distribution(cJSON *workload, pf_link_fit fit, GArray *sample, pf_unit unit,
                             GArray *fits)
{
    if (!sample->len)
        return;
    double *values = &g_array_index(sample, double, 0);
    gsl_sort(values, 1, sample->len);
    pf_fit_laws(&fit.laws, values, sample->len);
    cJSON *distribution =
        fit.laws.best ? parametric(fit.laws.best, unit, values[0]) : empirical(sample, unit);
    cJSON_AddItemToObject(workload, fit.quantity, distribution);
    fit.count = sample->len;
    fit.chosen = fit.laws.best                  ? fit.laws.best->name
                 : cJSON_IsObject(distribution) ? "empirical"
                                                : "fixed";
    fit.laws.best = NULL;
    g_array_append_val(fits, fit);
}

/* `rows` are one link's, in order of time. */
static void add_link(pf_draft *draft, const pf_trace *trace, const pf_trace_row *const *rows,
                     guint count, GArray *fits)
{
    static const char *const keys[] = {"interval", "size", "max_rate"};
    static const pf_unit units[] = {PF_UNIT_SECONDS, PF_UNIT_BYTES, PF_UNIT_RATE};
    pf_link_fit fit = {.source = pf_names_text(trace->endpoints, rows[0]->source),
                       .destination = pf_names_text(trace->endpoints, rows[0]->destination)};
    cJSON *workload = pf_draft_item(draft->scenario, "workloads");
    cJSON_AddStringToObject(workload, "type", "transfers");
    cJSON_AddStringToObject(workload, "source", fit.source);
    cJSON_AddStringToObject(workload, "destination", fit.destination);
    pf_draft_add(workload, "start",
                 pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_issued(rows[0])),
                 PF_UNIT_SECONDS);
    cJSON_AddNumberToObject(workload, "count", count);
    for (size_t quantity = 0; quantity < G_N_ELEMENTS(keys); quantity++) {
        g_autoptr(GArray) sample = g_array_new(FALSE, FALSE, sizeof(double));
        for (guint i = 0; i < count; i++) {
            double bytes = (double)rows[i]->bytes;
            const double values[] = {
                i ? pf_timestamp_seconds_between(pf_trace_row_issued(rows[i - 1]),
                                                 pf_trace_row_issued(rows[i]))
                  : NAN,
                bytes, bytes > 0 ? bytes / pf_trace_row_duration_s(rows[i]) : NAN};
            if (values[quantity] <= PF_MAX_BYTES)
                g_array_append_val(sample, values[quantity]);
        }
        fit.quantity = keys[quantity];
        add_distribution(workload, fit, sample, units[quantity], fits);
    }
}

static int by_link_and_time(const void *a, const void *b)
{
    const pf_trace_row *first = *(pf_trace_row *const *)a;
    const pf_trace_row *second = *(pf_trace_row *const *)b;
    if (first->source != second->source)
        return first->source < second->source ? -1 : 1;
    if (first->destination != second->destination)
        return first->destination < second->destination ? -1 : 1;
    return (pf_trace_row_issued(first) > pf_trace_row_issued(second)) -
           (pf_trace_row_issued(first) < pf_trace_row_issued(second));
}

int pf_fit_trace(pf_draft *draft, const pf_trace *trace, GArray *fits, pf_error *err)
{
    if (trace->batches)
        return pf_fail(err,
                       "%s: %zu rows are batches, which do not show when each file started or how "
                       "fast it moved; use `petaflow calibrate`, or keep the other rows with "
                       "`log.where: files=1`",
                       trace->path, trace->batches);
    if (trace->extras & (PF_EXTRA_CONCURRENCY | PF_EXTRA_STREAMS | PF_EXTRA_PIPELINING))
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: concurrency, streams and pipelining are not fitted; the fitted rates include "
                "their effect",
                trace->path);
    g_autoptr(GPtrArray) list = g_ptr_array_new();
    for (size_t i = 0; i < trace->count; i++)
        if (trace->rows[i].source && trace->rows[i].source != trace->rows[i].destination)
            g_ptr_array_add(list, &trace->rows[i]);
    if (!list->len)
        return pf_fail(
            err, "%s: no row goes from a source to another destination; give a trace of transfers",
            trace->path);
    if (list->len < trace->count + trace->out_of_order)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT,
                "%s: %zu rows were left out, which have no source, no other destination, or times "
                "out of order",
                trace->path, trace->count + trace->out_of_order - list->len);
    g_ptr_array_sort(list, by_link_and_time);

    g_autofree char *name = g_path_get_basename(trace->path);
    g_autoptr(GArray) peaks = pf_platform_peaks(trace);
    g_ptr_array_add(draft->read, g_strdup(trace->path));
    pf_draft_start_scenario(
        draft, name, "Every distribution and bandwidth here is fitted to the trace of that name.");
    draft->platform = pf_platform_star(peaks);
    for (pf_id id = 1; id <= pf_names_count(trace->endpoints); id++) {
        cJSON *rse = pf_draft_item(draft->scenario, "rses");
        cJSON_AddStringToObject(rse, "name", pf_names_text(trace->endpoints, id));
        cJSON_AddStringToObject(rse, "host", pf_names_text(trace->endpoints, id));
    }
    cJSON_AddStringToObject(pf_draft_object(draft->scenario, "transfers"), "slots", "unlimited");
    const pf_trace_row *const *rows = (const pf_trace_row *const *)list->pdata;
    for (guint first = 0, end = 0; first < list->len; first = end) {
        while (end < list->len && rows[end]->source == rows[first]->source &&
               rows[end]->destination == rows[first]->destination)
            end++;
        add_link(draft, trace, rows + first, end - first, fits);
    }
    return 0;
}
