/* Scores a replay twice: by each row's duration, and by each operation's response time, which runs
 * from its first issue to its last end (Barisits 2017). */
#include "learn/score.h"
#include "workload/replay.h"

#include <math.h>

/* Seconds after the trace's first issue. */
typedef struct operation {
    double issued_s;
    double recorded_end_s;
    double simulated_end_s;
    bool is_seen;
    bool is_incomplete;
} operation;

typedef struct pairs {
    double *simulated;
    double *recorded;
    size_t count;
} pairs;

static void add_pair(pairs *list, double simulated_s, double recorded_s)
{
    if (recorded_s > 0 && !isnan(simulated_s)) {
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
                 whole->recorded_end_s - whole->issued_s);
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

void pf_replay_score(const pf_trace *trace, const pf_simulated_row *simulated, pf_metrics *metrics)
{
    g_autofree double *simulated_s = g_new(double, trace->count);
    g_autofree double *recorded_s = g_new(double, trace->count);
    pairs list = {simulated_s, recorded_s, 0};
    for (size_t i = 0; i < trace->count; i++)
        add_pair(&list, simulated[i].ended_s - simulated[i].started_s,
                 pf_trace_row_duration_s(&trace->rows[i]));
    pf_score score = pf_score_pairs(simulated_s, recorded_s, list.count);
    pf_metrics_set(metrics, "replay.scored", (double)score.count);
    pf_metrics_set(metrics, "replay.median_error", score.median_error);
    pf_metrics_set(metrics, "replay.bias", score.bias);
    pf_metrics_set(metrics, "replay.ks_distance", score.ks_distance);

    list.count = 0;
    if (!list_operations(&list, trace, simulated))
        return;
    score = pf_score_pairs(simulated_s, recorded_s, list.count);
    pf_metrics_set(metrics, "replay.response_median_error", score.median_error);
    pf_metrics_set(metrics, "replay.response_bias", score.bias);
    pf_metrics_set(metrics, "replay.response_ks_distance", score.ks_distance);
}
