#include "workload/replay.h"

#include "base/heap.h"

#include <math.h>

typedef struct options {
    pf_setting file;
    bool queue;
} options;

typedef struct replay {
    pf_client client;
    pf_workload *workload;
    const pf_trace *trace;
    pf_storage **endpoints;
    uint32_t *order; /* the rows, by time of issue */
    size_t issued;
    pf_simulated_row *simulated;
} replay;

static const pf_option option_rows[] = {
    {.key = "file",
     .type = PF_OPT_PATH,
     .offset = offsetof(options, file),
     .required = true,
     .help = "A trace CSV, plain or gzipped."},
    {.key = "queue",
     .type = PF_OPT_FLAG,
     .offset = offsetof(options, queue),
     .fallback = "false",
     .help = "If true, rows wait for a slot like other transfers."},
    {0}};

static const pf_setting *trace_file(const void *given)
{
    return &((const options *)given)->file;
}

static void ended(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    replay *self = PF_CONTAINER(client, replay, client);
    double start_s = self->workload->config->start_s;
    double now_s = pf_engine_now(self->workload->grid->engine);
    self->simulated[transfer->tag] = (pf_simulated_row){
        transfer->started_s - start_s, outcome == PF_ARRIVED ? now_s - start_s : NAN};
    pf_workload_count(self->workload, transfer, outcome);
}

static pf_pair *pair_of(const replay *self, const pf_trace_row *row)
{
    return pf_manager_pair(self->workload->grid->manager, self->endpoints[row->source],
                           self->endpoints[row->destination]);
}

static double step(void *context, double now_s)
{
    replay *self = context;
    const pf_workload *workload = self->workload;
    for (; self->issued < self->trace->count; self->issued++) {
        const pf_trace_row *row = &self->trace->rows[self->order[self->issued]];
        double due_s =
            workload->config->start_s +
            pf_timestamp_seconds_between(self->trace->first_issue, pf_trace_row_issued(row));
        if (due_s > now_s)
            return due_s;
        pf_manager_submit(
            workload->grid->manager,
            &(pf_transfer){.client = &self->client,
                           .pair = pair_of(self, row),
                           .tag = self->order[self->issued],
                           .name = *row->file ? row->file : NULL,
                           .bytes = row->bytes,
                           .rate_cap = row->max_rate,
                           .count = 1,
                           .skips_queue = !((const options *)workload->options)->queue});
    }
    return INFINITY;
}

static int by_issue(const void *a, const void *b, void *rows)
{
    pf_timestamp first = pf_trace_row_issued((pf_trace_row *)rows + *(const uint32_t *)a);
    pf_timestamp second = pf_trace_row_issued((pf_trace_row *)rows + *(const uint32_t *)b);
    return (first > second) - (first < second);
}

static int check_routes(const replay *self, pf_error *err)
{
    g_autoptr(GHashTable) reported = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < self->trace->count; i++) {
        const pf_trace_row *row = &self->trace->rows[i];
        if (pair_of(self, row) ||
            !g_hash_table_add(reported, g_strdup_printf("%u %u", row->source, row->destination)))
            continue;
        g_autofree char *where = g_strdup_printf("%s:%u", self->trace->path, row->line);
        pf_manager_require_pair(self->workload->grid->manager, self->endpoints[row->source],
                                self->endpoints[row->destination], where, err);
    }
    return g_hash_table_size(reported) ? -1 : 0;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const pf_trace *trace = workload->trace;
    replay *self = workload->state = g_new(replay, 1);
    *self = (replay){.client.ended = ended,
                     .workload = workload,
                     .trace = trace,
                     .endpoints = pf_replay_endpoints(workload->grid, trace, err),
                     .order = g_new(uint32_t, trace->count),
                     .simulated = g_new(pf_simulated_row, trace->count)};
    if (!self->endpoints || check_routes(self, err) < 0)
        return -1;
    for (uint32_t i = 0; i < trace->count; i++) {
        self->order[i] = i;
        self->simulated[i] = (pf_simulated_row){NAN, NAN};
    }
    /* A stable sort: rows of one instant keep the file's order. */
    g_qsort_with_data(self->order, (int)trace->count, sizeof *self->order, by_issue, trace->rows);
    workload->expected_transfers = (double)trace->count;
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return 0;
}

static void close_workload(pf_workload *workload)
{
    replay *self = workload->state;
    g_free(self->endpoints);
    g_free(self->order);
    g_free(self->simulated);
    g_free(self);
}

const pf_simulated_row *pf_replay_times(const pf_workload *workload)
{
    return ((const replay *)workload->state)->simulated;
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    if (isnan(pf_metrics_get(metrics, "replay.scored")))
        pf_replay_score(workload->trace, pf_replay_times(workload), metrics);
    else
        pf_note(err, "%s: the replay metrics are those of the first trace only", workload->where);
}

const pf_workload_type pf_replay_workload = {
    .table = {.name = "trace",
              .help = "Issues each row of a log at its first recorded time.",
              .options = option_rows,
              .size = sizeof(options)},
    .trace_file = trace_file,
    .open = open_workload,
    .close = close_workload,
    .report = report};
