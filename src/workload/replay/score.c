/* Scores a replay twice: by each row's duration, and by each operation's response time, which runs
 * from its first issue to its last end (Barisits 2017). Datasets are timed as operations are. */
#include "estimate/score.h"
#include "workload/figures.h"
#include "workload/replay/replay.h"

#include <gsl/gsl_sort.h>
#include <math.h>

/* Seconds after the trace's first issue. */
typedef struct operation {
    double issued_s;
    double recorded_end_s;
    double simulated_end_s;
    double bytes;
    bool is_seen;
    bool is_incomplete;
} operation;

typedef struct pairs {
    double *simulated;
    double *recorded;
    uint8_t *classes;
    size_t count;
} pairs;

static const char *const size_classes[] = {"under_1GB", "1_to_10GB", "10_to_100GB", "over_100GB"};

static void add_pair(pairs *list, double simulated_s, double recorded_s, double bytes)
{
    if (recorded_s > 0 && !isnan(simulated_s)) {
        list->classes[list->count] = (uint8_t)((bytes >= 1e9) + (bytes >= 1e10) + (bytes >= 1e11));
        list->simulated[list->count] = simulated_s;
        list->recorded[list->count++] = recorded_s;
    }
}

static void extend(operation *whole, const pf_trace *trace, const pf_trace_row *row,
                   const pf_simulated_row *simulated)
{
    double issued_s = pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_issued(row));
    whole->issued_s = whole->is_seen ? fmin(whole->issued_s, issued_s) : issued_s;
    whole->is_seen = true;
    whole->bytes += pf_trace_row_bytes(row);
    if (row->times[PF_T_END] == PF_NO_TIMESTAMP || isnan(simulated->ended_s)) {
        whole->is_incomplete = true;
        return;
    }
    whole->recorded_end_s =
        fmax(whole->recorded_end_s,
             pf_timestamp_seconds_between(trace->first_issue, row->times[PF_T_END]));
    whole->simulated_end_s = fmax(whole->simulated_end_s, simulated->ended_s);
}

static void add_operation(pairs *list, const operation *whole)
{
    if (!whole->is_incomplete)
        add_pair(list, whole->simulated_end_s - whole->issued_s,
                 whole->recorded_end_s - whole->issued_s, whole->bytes);
}

/* Returns whether response times say anything that durations do not. */
static bool list_operations(pairs *list, const pf_trace *trace, const pf_simulated_row *simulated)
{
    uint32_t named = pf_names_count(trace->operations);
    g_autofree operation *operations = g_new0(operation, named + 1);
    bool has_waits = false;
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        operation alone = {0};
        extend(row->operation ? &operations[row->operation] : &alone, trace, row, &simulated[i]);
        if (!row->operation)
            add_operation(list, &alone);
        has_waits = has_waits || pf_trace_row_started(row) != pf_trace_row_issued(row);
    }
    for (pf_id id = 1; id <= named; id++)
        add_operation(list, &operations[id]);
    return named || has_waits;
}

/* `first` is the median error, which the bias and the distance follow. */
static void set_score(pf_metrics *metrics, const pf_metric *first, const char *size_class,
                      const pairs *list)
{
    pf_score score = pf_score_pairs(list->simulated, list->recorded, list->count);
    const double values[] = {score.median_error, score.bias, score.ks_distance};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        pf_metrics_set_for(metrics, &first[i], size_class, values[i]);
}

static void set_scores(pf_metrics *metrics, const pf_metric *first, const pairs *list)
{
    set_score(metrics, first, NULL, list);
    g_autofree double *simulated_s = g_new(double, list->count);
    g_autofree double *recorded_s = g_new(double, list->count);
    for (size_t size_class = 0; size_class < G_N_ELEMENTS(size_classes); size_class++) {
        pairs part = {.simulated = simulated_s, .recorded = recorded_s};
        for (size_t i = 0; i < list->count; i++) {
            simulated_s[part.count] = list->simulated[i];
            recorded_s[part.count] = list->recorded[i];
            part.count += list->classes[i] == size_class;
        }
        set_score(metrics, first, size_classes[size_class], &part);
    }
}

static double recorded_end_s(const pf_trace *trace, const pf_trace_row *row)
{
    return row->times[PF_T_END] == PF_NO_TIMESTAMP
               ? NAN
               : pf_timestamp_seconds_between(trace->first_issue, row->times[PF_T_END]);
}

double *pf_replay_dataset_times(const pf_trace *trace, const pf_simulated_row *simulated)
{
    size_t count = pf_names_count(trace->labels) + 1;
    g_autofree double *issued_s = g_new(double, count);
    double *times_s = g_new0(double, count);
    for (size_t id = 0; id < count; id++)
        issued_s[id] = NAN;
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        double ended_s = simulated ? simulated[i].ended_s : recorded_end_s(trace, row);
        issued_s[row->dataset] =
            fmin(issued_s[row->dataset],
                 pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_issued(row)));
        if (isnan(ended_s) || ended_s > times_s[row->dataset])
            times_s[row->dataset] = ended_s;
    }
    for (size_t id = 0; id < count; id++)
        times_s[id] = id ? times_s[id] - issued_s[id] : NAN;
    return times_s;
}

/* The largest come first, since those are the campaigns that a user asks about. */
static void set_dataset_times(pf_metrics *metrics, const pf_trace *trace,
                              const pf_simulated_row *simulated)
{
    enum { MOST_DATASETS = 1000 };
    size_t labels = pf_names_count(trace->labels), count = MIN(labels, MOST_DATASETS);
    if (!count)
        return;
    g_autofree double *bytes = g_new0(double, labels + 1);
    for (size_t i = 0; i < trace->count; i++)
        bytes[trace->rows[i].dataset] += pf_trace_row_bytes(&trace->rows[i]);
    size_t largest[MOST_DATASETS];
    gsl_sort_largest_index(largest, count, bytes + 1, 1, labels);
    g_autofree double *simulated_s = pf_replay_dataset_times(trace, simulated);
    g_autofree double *recorded_s = pf_replay_dataset_times(trace, NULL);
    for (size_t i = 0; i < count; i++) {
        pf_id id = (pf_id)largest[i] + 1;
        const char *name = pf_names_text(trace->labels, id);
        pf_metrics_set_for(metrics, &pf_replay_metrics.dataset_s, name, simulated_s[id]);
        pf_metrics_set_for(metrics, &pf_replay_metrics.recorded_dataset_s, name, recorded_s[id]);
    }
}

void pf_replay_score(const pf_trace *trace, const pf_simulated_row *simulated, pf_metrics *metrics,
                     pf_recorder *recorder)
{
    g_autofree double *simulated_s = g_new(double, trace->count);
    g_autofree double *recorded_s = g_new(double, trace->count);
    g_autofree uint8_t *classes = g_new(uint8_t, trace->count);
    pairs list = {simulated_s, recorded_s, classes, 0};
    for (size_t i = 0; i < trace->count; i++)
        add_pair(&list, simulated[i].ended_s - simulated[i].started_s,
                 pf_trace_row_duration_s(&trace->rows[i]), pf_trace_row_bytes(&trace->rows[i]));
    pf_metrics_set(metrics, &pf_replay_metrics.scored, (double)list.count);
    set_scores(metrics, pf_replay_metrics.durations, &list);
    list.count = 0;
    if (list_operations(&list, trace, simulated))
        set_scores(metrics, pf_replay_metrics.responses, &list);
    set_dataset_times(metrics, trace, simulated);
    enum { MOST_ROWS = 2000 };
    for (size_t i = 0; i < trace->count; i += (trace->count + MOST_ROWS - 1) / MOST_ROWS) {
        const pf_duration_record row = {(int64_t)i + 1, trace->rows[i].bytes * trace->rows[i].files,
                                        pf_trace_row_duration_s(&trace->rows[i]),
                                        simulated[i].ended_s - simulated[i].started_s};
        if (row.recorded_s > 0 && !isnan(row.simulated_s))
            pf_recorder_add(recorder, &pf_duration_records, &row);
    }
}
