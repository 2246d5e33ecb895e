#include "estimate/timing/steps.h"

#include "base/containers/heap.h"

#include <math.h>

enum { TYPES = PF_TRACE_TRANSFER + 1 };

static pf_timestamp time_or(const pf_trace_row *row, pf_milestone phase, pf_timestamp otherwise)
{
    return row->times[phase] == PF_NO_TIMESTAMP ? otherwise : row->times[phase];
}

/* Storage takes in the neighbouring phases that the row has no times for. */
static void find_span(pf_timestamp *span, const pf_trace_row *row, pf_phase phase, bool is_globem)
{
    static const pf_milestone starts[] = {PF_T_SUBMIT, PF_T_SUBMIT, PF_T_START, PF_T_TRANSFER,
                                          PF_T_VALIDATION};
    span[0] = row->times[starts[phase]];
    span[1] = row->times[starts[phase] + 1];
    if (is_globem) {
        span[0] = pf_trace_row_issued(row);
        span[1] = row->times[PF_T_END];
    } else if (phase == PF_STORAGE) {
        span[0] = time_or(row, PF_T_TRANSFER, pf_trace_row_started(row));
        span[1] = time_or(row, PF_T_VALIDATION, row->times[PF_T_END]);
    } else if (phase <= PF_QUEUE) {
        span[1] = time_or(row, PF_T_START, row->times[PF_T_TRANSFER]);
    }
}

typedef struct census {
    size_t rows[TYPES];
    size_t timed[TYPES];
    size_t lasting[TYPES];
} census;

static pf_subject subject_of(const pf_trace *trace, const pf_trace_row *row, const uint32_t *files)
{
    return (pf_subject){.ends = {pf_names_text(trace->endpoints, row->source),
                                 pf_names_text(trace->endpoints, row->destination)},
                        .bytes = row->bytes,
                        .usage = pf_usage_of(trace, row, files)};
}

static void collect(GArray *all, census *counts, const pf_trace *trace, const pf_demand *demand,
                    const pf_model *model, pf_phase phase, pf_left_out *left_out)
{
    g_autofree uint32_t *files = pf_trace_operation_sizes(trace);
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++) {
        pf_subject subject = subject_of(trace, row, files);
        subject.usage.demand = &demand[row - trace->rows];
        pf_trace_type type = pf_subject_type(&subject);
        pf_timestamp span[2];
        find_span(span, row, phase, model->is_globem);
        bool is_timed = span[0] != PF_NO_TIMESTAMP && span[1] != PF_NO_TIMESTAMP;
        left_out->batches += row->files > 1;
        if (row->files > 1)
            continue;
        left_out->without_source += !row->source;
        left_out->without_end += row->source && !is_timed;
        if (!row->source || !pf_phase_concerns(phase, type))
            continue;
        /* A row without t_submit is issued after its wait, and so says nothing against one. */
        counts->rows[type] += phase > PF_QUEUE || span[0] != PF_NO_TIMESTAMP;
        if (!is_timed)
            continue;
        const pf_observation seen = {.subject = pf_model_view(model, &subject),
                                     .start_s = pf_timestamp_seconds_between(0, span[0]),
                                     .duration_s = pf_timestamp_seconds_between(span[0], span[1])};
        counts->timed[type]++;
        counts->lasting[type] += seen.duration_s > 0;
        g_array_append_val(all, seen);
    }
}

static int by_start(const void *a, const void *b)
{
    double first = ((const pf_observation *)a)->start_s;
    double second = ((const pf_observation *)b)->start_s;
    return (first > second) - (first < second);
}

void pf_observations_play(const GArray *observations, pf_phase phase,
                          pf_duration_source *duration_of, void *context)
{
    const pf_observation *all = &g_array_index(observations, pf_observation, 0);
    g_autoptr(pf_loads) loads = pf_loads_new();
    g_autofree pf_heap_node *nodes = g_new0(pf_heap_node, observations->len);
    pf_heap ends = {0};
    for (guint i = 0, entered = 0; i < observations->len; i++) {
        /* Unix times are doubles here, and round to a quarter of a microsecond. */
        while (entered == i && ends.count && pf_heap_first_key(&ends) <= all[i].start_s + 5e-7) {
            pf_loads_leave(loads, &all[pf_heap_first_tie(&ends)].subject);
            pf_heap_remove(&ends, pf_heap_first(&ends));
        }
        /* Files that start together share their storage, but pass a queue one after another. */
        while (entered == i || (phase == PF_STORAGE && entered < observations->len &&
                                all[entered].start_s == all[i].start_s))
            pf_loads_enter(loads, &all[entered++].subject, all[i].start_s);
        const pf_load load = pf_loads_read(loads, &all[i].subject);
        const pf_in_flight counts = pf_in_flight_of(&load, &all[i].subject);
        pf_heap_set(&ends, &nodes[i], all[i].start_s + duration_of(context, i, &counts), i);
    }
    pf_heap_clear(&ends);
}

static double keep_load(void *observations, uint32_t row, const pf_in_flight *load)
{
    pf_observation *seen = &g_array_index((GArray *)observations, pf_observation, row);
    seen->load = *load;
    return seen->duration_s;
}

GArray *pf_observe(const GPtrArray *traces, const pf_demand *demand, const pf_model *model,
                   pf_phase phase, unsigned *types, pf_left_out *left_out)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(pf_observation));
    census counts = {0};
    pf_left_out ignored = {0};
    left_out = phase == PF_STORAGE ? left_out : &ignored;
    for (guint i = 0; i < traces->len; i++) {
        const pf_trace *trace = traces->pdata[i];
        collect(all, &counts, trace, demand, model, phase, left_out);
        demand += trace->count;
    }
    g_array_sort(all, by_start);
    pf_observations_play(all, phase, keep_load, all);

    *types = 0;
    for (unsigned type = 0; type < TYPES; type++)
        if (phase == PF_STORAGE ||
            (counts.lasting[type] && 2 * counts.timed[type] > counts.rows[type]))
            *types |= 1U << type;
    guint kept = 0;
    for (guint i = 0; i < all->len; i++) {
        const pf_observation *seen = &g_array_index(all, pf_observation, i);
        if (phase == PF_STORAGE && seen->duration_s <= 0)
            left_out->instant++;
        else if (*types >> pf_subject_type(&seen->subject) & 1)
            g_array_index(all, pf_observation, kept++) = *seen;
    }
    return g_array_set_size(all, kept);
}

GArray *pf_observe_factors(const pf_trace *trace, const pf_demand *demand, const double *physical_s)
{
    GArray *all = g_array_new(FALSE, FALSE, sizeof(pf_observation));
    g_autofree uint32_t *files = pf_trace_operation_sizes(trace);
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        double factor = pf_trace_row_duration_s(row) / physical_s[i];
        if (!row->source || row->files > 1 ||
            !(physical_s[i] > 0 && factor > 0 && isfinite(factor)))
            continue;
        pf_observation seen = {.subject = subject_of(trace, row, files),
                               .start_s =
                                   pf_timestamp_seconds_between(0, pf_trace_row_started(row)),
                               .duration_s = factor};
        seen.subject.usage.demand = &demand[i];
        g_array_append_val(all, seen);
    }
    g_array_sort(all, by_start);
    return all;
}
