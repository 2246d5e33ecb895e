#include "study/calibrate/grid/sample.h"

#include "workload/replay/replay.h"

enum {
    /* A batch goes on at one pace, so two rounds of its files tell the time of all. One that runs
     * beside other rows is their load, and is kept longer. */
    ROUNDS_OF_A_BATCH = 2,
    FILES_OF_A_LOAD = 1000,
    /* A stretch is this many times the rows that usually run at once. */
    GENERATIONS = 4,
    SHORTEST_STRETCH = 25,
    FEWEST_STRETCHES = 5
};

#define SHORTEST_S 1e-6

typedef enum role { LEFT_OUT, LOAD, SCORED } role;

/* The files that stand for the row. */
static uint32_t files_kept(const pf_evidence *evidence, size_t index)
{
    const pf_trace *trace = evidence->trace;
    const pf_trace_row *row = &trace->rows[index];
    bool is_alone =
        evidence->in_flight[index] == 1 &&
        (index + 1 == trace->count || pf_trace_row_started(row + 1) >= row->times[PF_T_END]);
    uint64_t width = pf_trace_row_width(row);
    uint64_t rounds =
        is_alone ? ROUNDS_OF_A_BATCH : MAX(ROUNDS_OF_A_BATCH, FILES_OF_A_LOAD / width);
    /* Its pipelines stay full. With few rounds more the last one, which is not full, matters. */
    rounds = MAX(rounds, row->pipelining);
    return row->files <= (rounds + 4) * width ? row->files : (uint32_t)(rounds * width);
}

/* Marks the rows around one stretch that ran beside it. */
static void add_load(const pf_evidence *evidence, role *roles, size_t first, size_t end,
                     size_t last)
{
    const pf_trace_row *rows = evidence->trace->rows;
    for (size_t i = 0; i < first; i++)
        if (!roles[i] && rows[i].times[PF_T_END] != PF_NO_TIMESTAMP &&
            rows[i].times[PF_T_END] > pf_trace_row_started(&rows[first]))
            roles[i] = LOAD;
    for (size_t i = end; i < MIN(last, end + (end - first) / GENERATIONS); i++)
        if (!roles[i] &&
            pf_timestamp_seconds_between(pf_trace_row_started(&rows[end - 1]),
                                         pf_trace_row_started(&rows[i])) < evidence->usual_s)
            roles[i] = LOAD;
}

static void choose_rows(const pf_evidence *evidence, const pf_sample_terms *terms, role *roles)
{
    size_t count = terms->end - terms->first;
    double files = 0, in_flight = 0;
    for (size_t i = terms->first; i < terms->end; i++) {
        files += files_kept(evidence, i);
        in_flight += evidence->in_flight[i];
    }
    double wanted = fmax((double)count * (double)terms->most_files / files,
                         FEWEST_STRETCHES * SHORTEST_STRETCH);
    size_t stretches = 1, length = count;
    if (wanted < (double)count) {
        /* Rows that run alone are as good one by one. */
        double usual = in_flight / (double)count;
        length = usual == 1 ? 1
                            : (size_t)CLAMP(GENERATIONS * usual, SHORTEST_STRETCH,
                                            wanted / FEWEST_STRETCHES);
        stretches = (size_t)wanted / length;
    }
    for (size_t i = 0; i < stretches; i++) {
        /* At a random place in its share of the log, so that no cycle of the log is in step. */
        size_t share = count / stretches;
        size_t first =
            terms->first + i * count / stretches + pf_random_mix(i) % (share - length + 1);
        for (size_t row = first; row < first + length; row++)
            roles[row] = SCORED;
        if (length > 1)
            add_load(evidence, roles, first, first + length,
                     terms->stops_at_end ? terms->end : evidence->trace->count);
    }
}

/* Where most rows outlast the cut, as in one burst, their ends have to count as known. */
static pf_timestamp last_known_end(const pf_evidence *evidence, const pf_sample_terms *terms)
{
    const pf_trace_row *rows = evidence->trace->rows;
    if (!terms->stops_at_end || terms->end == evidence->trace->count)
        return INT64_MAX;
    pf_timestamp cut = pf_trace_row_started(&rows[terms->end]);
    size_t late = 0;
    for (size_t i = terms->first; i < terms->end; i++)
        late += rows[i].times[PF_T_END] > cut;
    return 2 * late > terms->end - terms->first ? INT64_MAX : cut;
}

/* A batch counts as the transfers that it keeps going. Large rows count for more, since they set
 * the time of a campaign, and only they show what a limit allows for long. */
static double weight_of(const pf_trace *trace, const pf_trace_row *row)
{
    double mean_bytes = fmax(trace->bytes / (double)trace->count, 1);
    return pf_trace_row_width(row) * sqrt(1 + pf_trace_row_bytes(row) / mean_bytes);
}

pf_sample pf_sample_take(const pf_evidence *evidence, const pf_sample_terms *terms)
{
    const pf_trace *trace = evidence->trace;
    g_autofree role *roles = g_new0(role, trace->count);
    choose_rows(evidence, terms, roles);
    size_t count = 0;
    for (size_t i = 0; i < trace->count; i++)
        count += roles[i] != LEFT_OUT;
    pf_sample sample = {.view = *trace, .rows = g_new(pf_sample_row, count)};
    sample.view.rows = g_new(pf_trace_row, count);
    sample.view.count = 0;
    pf_timestamp last_end = last_known_end(evidence, terms);
    double weights = 0;
    for (uint32_t i = 0; i < trace->count; i++) {
        if (roles[i] == LEFT_OUT)
            continue;
        pf_trace_row row = trace->rows[i];
        row.files = files_kept(evidence, i);
        double recorded_s = pf_trace_row_duration_s(&row) * row.files / trace->rows[i].files;
        bool is_scored = roles[i] == SCORED && recorded_s > 0 && row.times[PF_T_END] <= last_end;
        if (!terms->keeps_waits) {
            row.times[PF_T_START] = pf_trace_row_started(&row);
            row.times[PF_T_SUBMIT] = PF_NO_TIMESTAMP;
        }
        double weight = is_scored ? weight_of(trace, &trace->rows[i]) : 0;
        sample.rows[sample.view.count] =
            (pf_sample_row){i, evidence->row_ways[i], weight, recorded_s};
        sample.view.rows[sample.view.count++] = row;
        sample.scored += is_scored;
        weights += weight;
    }
    for (size_t i = 0; sample.scored && i < count; i++)
        sample.rows[i].weight *= (double)sample.scored / weights;
    pf_trace_recount(&sample.view);
    return sample;
}

void pf_sample_clear(pf_sample *sample)
{
    g_clear_pointer(&sample->view.rows, g_free);
    g_clear_pointer(&sample->rows, g_free);
}

int pf_sample_replay(const pf_sample *sample, const pf_evidence *evidence, const cJSON *scenario,
                     bool queues, double *residuals, pf_error *err)
{
    g_auto(pf_error) own = {0};
    g_autoptr(pf_simulation) simulation =
        pf_evidence_open(evidence, scenario, &sample->view, queues, err);
    if (!simulation)
        return -1;
    if (pf_simulation_begin(simulation, &(pf_run_options){0}, &own) < 0 ||
        pf_simulation_run_until(simulation, INFINITY, &own) < 0) {
        pf_error_copy(err, &own, "");
        return -1;
    }
    const pf_simulated_row *times = pf_replay_times(simulation->services->workloads->pdata[0]);
    for (size_t i = 0; i < sample->view.count; i++) {
        double simulated_s = times[i].ended_s - times[i].started_s;
        residuals[i] = sample->rows[i].weight > 0 && !isnan(simulated_s)
                           ? log(fmax(simulated_s, SHORTEST_S) / sample->rows[i].recorded_s)
                           : NAN;
    }
    return 0;
}
