/* Issues each row at its recorded time, as a transfer like any other, or as one for each file of
 * its batch. */
#include "workload/replay/replay.h"

#include "base/note.h"
#include "estimate/timing/demand.h"
#include "workload/replay/files.h"
#include "workload/replay/pipelines.h"

#include <math.h>

/* Each moving file costs memory, and no real batch moves so many at once. */
enum { MOST_AT_ONCE = 50000 };

/* The files of a row that is a batch. */
typedef struct batch {
    uint32_t unsent;
    uint32_t open; /* with the transfer manager */
    bool has_failed;
    pf_pipelines *pipelines; /* NULL if any connection takes any file */
} batch;

typedef struct options {
    pf_trace_inputs inputs;
    pf_learned_config learned;
    bool queue;
    bool catalog;
    pf_section source_selection;
} options;

typedef struct replay {
    pf_client client;
    pf_workload *workload;
    const options *options;
    const pf_trace *trace;
    pf_storage **endpoints;
    pf_replay_files *files; /* or NULL */
    pf_learned waits;       /* by the trace's own model, if it names one */
    uint32_t *operation_sizes;
    pf_demand *demand; /* by row; NULL if no model uses it, or slots come between it and the load */
    uint32_t *order;   /* the rows, by time of issue */
    size_t issued;
    pf_simulated_row *simulated;
    pf_actor *actor;
    batch *batches;        /* by row; NULL if the trace has none */
    GArray *short_batches; /* the tag of each file that has ended, and that another is to follow */
    size_t failed_batches, capped_batches;
} replay;

static const pf_option option_rows[] = {
    {.key = "file",
     .type = PF_OPT_PATH,
     .offset = offsetof(options, inputs.file),
     .required = true,
     .help = "A trace, or any log that `petaflow import` reads."},
    {.key = "log",
     .type = PF_OPT_SECTION,
     .table = &pf_log_table,
     .offset = offsetof(options, inputs.log),
     .help = "How to read it, where that is not plain. The flags of `import` say the same."},
    {.key = "replicas",
     .type = PF_OPT_PATH,
     .offset = offsetof(options, inputs.replicas),
     .help = "A Rucio dump, or a CSV of file and location: where the files of its rows are at the "
             "start."},
    {PF_SOURCE_KEY(options, source_selection),
     .help = "Which replica a row reads if it names no source, or one that has lost the file: a "
             "policy's name, or an object. If left out, nearest."},
    {PF_KEY(options, queue, PF_OPT_FLAG), .fallback = "false",
     .help = "If true, rows wait for a slot like other transfers, and not in a learned queue."},
    {PF_KEY(options, catalog, PF_OPT_FLAG), .fallback = "true",
     .help =
         "If false, the trace's files stay out of the catalogue unless a row has no source. That "
         "is faster. What arrives still takes space, but no rule, reader or reaper can find it."},
    {.key = "model",
     .type = PF_OPT_PATH,
     .offset = offsetof(options, learned.model),
     .help = "A file from `petaflow train`, for its waits and for every endpoint that names no "
             "model itself."},
    PF_LEARNED_KEYS(options),
    {0}};

static pf_trace_inputs trace_inputs(const void *given)
{
    pf_trace_inputs inputs = ((const options *)given)->inputs;
    inputs.model = ((const options *)given)->learned.model;
    return inputs;
}

/* A row is issued at its first recorded time, and so is past the phases before that. */
static pf_phase first_phase(const replay *self, const pf_trace_row *row, pf_trace_type type)
{
    if (row->times[PF_T_SUBMIT] == PF_NO_TIMESTAMP)
        return row->times[PF_T_START] != PF_NO_TIMESTAMP ? PF_SETUP : PF_STORAGE;
    return self->options->queue && type == PF_TRACE_TRANSFER ? PF_SETUP : PF_SERVICES;
}

static pf_transfer transfer_of(replay *self, uint32_t index)
{
    const pf_trace_row *row = &self->trace->rows[index];
    pf_usage usage = pf_usage_of(self->trace, row, self->operation_sizes);
    usage.files = MAX(usage.files, row->files);
    /* A download leaves nothing on storage. A plain host counts the bytes that arrived. */
    const pf_storage *to = self->endpoints[row->destination];
    bool is_storage = to->config || to->rse->capacity_bytes < INT64_MAX;
    return (pf_transfer){.client = &self->client,
                         .tag = index,
                         .name = *row->file ? row->file : NULL,
                         .bytes = row->bytes,
                         .rate_cap = row->max_rate,
                         .streams = row->streams,
                         .pipelining = row->pipelining,
                         .usage = usage,
                         .waits = self->waits.predictor ? &self->waits : NULL,
                         .first_phase = first_phase(self, row, usage.type),
                         .is_scratch = is_storage && row->type == PF_TRACE_DOWNLOAD,
                         .skips_queue = !self->options->queue};
}

static pf_pair *pair_of(const replay *self, const pf_trace_row *row)
{
    return pf_manager_pair(self->workload->grid->manager, self->endpoints[row->source],
                           self->endpoints[row->destination]);
}

/* A batch's files are outside the catalogue, so that they cost nothing once they have ended. Their
 * tag is the row's index, with any connection's above it. */
static void send_files(replay *self, uint64_t tag, uint32_t count)
{
    uint32_t index = (uint32_t)tag;
    const pf_trace_row *row = &self->trace->rows[index];
    batch *own = &self->batches[index];
    pf_transfer transfer = transfer_of(self, index);
    /* The waits before a start were the whole batch's. */
    if (own->unsent < row->files)
        transfer.first_phase = MAX(transfer.first_phase, PF_SETUP);
    transfer.tag = tag;
    transfer.name = NULL;
    /* Those that wait for slots do so as one record. The others start, or are staged, at once. */
    transfer.count = self->options->queue ? count : 1;
    transfer.pair = pair_of(self, row);
    own->unsent -= count;
    own->open += count;
    for (int64_t sent = 0; sent < count; sent += transfer.count)
        pf_manager_submit(self->workload->grid->manager, &transfer);
}

static void issue_batch(replay *self, uint32_t index)
{
    const pf_trace_row *row = &self->trace->rows[index];
    uint32_t at_once = pf_trace_row_width(row);
    if (at_once > MOST_AT_ONCE &&
        (!self->options->queue || pf_pair_slots(pair_of(self, row)) > MOST_AT_ONCE)) {
        at_once = MOST_AT_ONCE;
        self->capped_batches++;
    }
    self->batches[index].unsent = row->files;
    if (row->pipelining <= 1 || !pf_manager_binds_files(self->workload->grid->manager)) {
        send_files(self, index, at_once);
        return;
    }
    self->batches[index].pipelines = pf_pipelines_new(row->files, at_once, row->pipelining);
    for (uint64_t connection = 0; connection < at_once; connection++)
        send_files(self, connection << 32 | index, 1);
}

static void issue(replay *self, uint32_t index)
{
    const pf_trace_row *row = &self->trace->rows[index];
    if (row->files > 1) {
        issue_batch(self, index);
        return;
    }
    pf_manager *manager = self->workload->grid->manager;
    pf_transfer transfer = transfer_of(self, index);
    transfer.usage.demand = self->demand ? &self->demand[index] : NULL;
    pf_storage *named = self->endpoints[row->source];
    pf_storage *source = self->files ? pf_replay_files_issue(self->files, row, &transfer) : named;
    if (!source)
        return;
    if (source != named)
        self->simulated[index].source = pf_names_add(self->trace->endpoints, source->rse->name);
    transfer.pair = pf_manager_pair(manager, source, self->endpoints[row->destination]);
    pf_manager_submit(manager, &transfer);
}

/* Returns whether the whole batch has now arrived. */
static bool end_file(replay *self, uint64_t tag, pf_outcome outcome)
{
    batch *own = &self->batches[(uint32_t)tag];
    own->open--;
    self->failed_batches += outcome != PF_ARRIVED && !own->has_failed;
    own->has_failed |= outcome != PF_ARRIVED;
    /* In a step of its own, since files that fail at once would else block an interrupt. */
    if (own->pipelines ? pf_pipelines_advance(own->pipelines, (uint32_t)(tag >> 32))
                       : own->unsent) {
        g_array_append_val(self->short_batches, tag);
        pf_actor_wake(self->actor);
    }
    if (!own->unsent && !own->open)
        g_clear_pointer(&own->pipelines, g_free);
    return !own->open && !own->unsent && !own->has_failed;
}

static void ended(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    replay *self = PF_CONTAINER(client, replay, client);
    const pf_trace_row *row = &self->trace->rows[(uint32_t)transfer->tag];
    pf_simulated_row *times = &self->simulated[(uint32_t)transfer->tag];
    double start_s = self->workload->config->start_s;
    times->started_s = fmin(times->started_s, transfer->started_s - start_s);
    times->validation_s = transfer->moved_s - start_s;
    if (!isnan(transfer->set_up_s) || !isnan(transfer->moved_s))
        times->transfer_s =
            fmin(times->transfer_s, fmax(transfer->started_s, transfer->set_up_s) - start_s);
    pf_workload_count(self->workload, transfer, outcome);
    if (row->files > 1 ? end_file(self, transfer->tag, outcome) : outcome == PF_ARRIVED)
        times->ended_s = self->workload->last_end_s - start_s;
    if (self->files)
        pf_replay_files_end(self->files, row, transfer, outcome);
}

static double next_issue(const replay *self)
{
    if (self->issued == self->trace->count)
        return INFINITY;
    const pf_trace_row *row = &self->trace->rows[self->order[self->issued]];
    return self->workload->config->start_s +
           pf_timestamp_seconds_between(self->trace->first_issue, pf_trace_row_issued(row));
}

static double step(void *context, double now_s)
{
    replay *self = context;
    if (self->files && !self->issued && next_issue(self) <= now_s)
        pf_replay_files_start(self->files, self->order);
    for (guint i = 0; i < self->short_batches->len; i++) {
        uint64_t tag = g_array_index(self->short_batches, uint64_t, i);
        if (self->batches[(uint32_t)tag].unsent)
            send_files(self, tag, 1);
    }
    g_array_set_size(self->short_batches, 0);
    while (next_issue(self) <= now_s)
        issue(self, self->order[self->issued++]);
    return next_issue(self);
}

static int by_issue(const void *a, const void *b, void *rows)
{
    pf_timestamp first = pf_trace_row_issued((pf_trace_row *)rows + *(const uint32_t *)a);
    pf_timestamp second = pf_trace_row_issued((pf_trace_row *)rows + *(const uint32_t *)b);
    return (first > second) - (first < second);
}

static void open_files(replay *self, pf_error *err)
{
    pf_workload *workload = self->workload;
    const options *given = self->options;
    const pf_trace *trace = self->trace;
    pf_chooser *chooser =
        pf_chooser_new(workload->grid, &given->source_selection, &pf_source_nearest,
                       pf_workload_random(workload, "sources"), err);
    self->files = pf_replay_files_new(workload, self->endpoints, chooser, given->catalog, err);
    if (!self->files && given->inputs.replicas.text)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s: has no effect, since every row names its source",
                given->inputs.replicas.where);
    if (self->files && trace->batches)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: the files of its %zu batches take space, but are not in the catalogue, so no "
                "rule, reader or reaper can find them",
                trace->path, trace->batches);
}

static pf_demand *demand_for(const replay *self)
{
    return !self->options->queue && pf_predictors_use_demand(self->workload->grid->predictors)
               ? pf_demand_of(&self->trace, 1)
               : NULL;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const pf_trace *trace = workload->trace;
    const options *given = workload->options;
    const char *model = given->learned.model.text;
    size_t before = err->count;
    replay *self = workload->state = g_new(replay, 1);
    *self = (replay){
        .client.ended = ended,
        .workload = workload,
        .options = given,
        .trace = trace,
        .waits = {.predictor =
                      model ? pf_predictor_open(workload->grid->predictors, model, err) : NULL,
                  .config = &given->learned,
                  .random = pf_workload_random(workload, "residuals")},
        .operation_sizes = pf_trace_operation_sizes(trace),
        .order = g_new(uint32_t, trace->count),
        .batches = trace->batches ? g_new0(batch, trace->count) : NULL,
        .short_batches = g_array_new(FALSE, FALSE, sizeof(uint64_t)),
        .simulated = g_new(pf_simulated_row, trace->count)};
    self->demand = demand_for(self);
    self->endpoints =
        pf_replay_endpoints(workload->grid, trace, self->waits.predictor, &given->learned, err);
    if (!self->endpoints)
        return -1;
    for (uint32_t i = 0; i < trace->count; i++) {
        self->order[i] = i;
        self->simulated[i] = (pf_simulated_row){NAN, NAN, NAN, NAN, trace->rows[i].source};
    }
    /* A stable sort: rows of one instant keep the file's order. */
    g_qsort_with_data(self->order, (int)trace->count, sizeof *self->order, by_issue, trace->rows);
    open_files(self, err);
    workload->expected_transfers = (double)trace->files;
    self->actor =
        pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    replay *self = workload->state;
    pf_replay_files_free(self->files);
    g_free(self->endpoints);
    g_free(self->operation_sizes);
    g_free(self->demand);
    g_free(self->order);
    for (size_t i = 0; self->batches && i < workload->trace->count; i++)
        g_free(self->batches[i].pipelines);
    g_free(self->batches);
    g_array_unref(self->short_batches);
    g_free(self->simulated);
    g_free(self);
}

const pf_simulated_row *pf_replay_times(const pf_workload *workload)
{
    return ((const replay *)workload->state)->simulated;
}

static void report_batches(const replay *self, pf_error *err)
{
    int64_t unsent = 0;
    for (size_t i = 0; i < self->trace->count; i++)
        unsent += self->batches[i].unsent;
    if (unsent)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: the run ended before %" G_GINT64_FORMAT " files of its batches had their turn",
                self->workload->where, unsent);
    if (self->failed_batches)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%s: %zu batches have no end and are not scored, since a file of theirs failed; "
                "their other files were moved",
                self->trace->path, self->failed_batches);
    if (self->capped_batches)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: %zu batches moved only %d files at once, which is the limit; give them a "
                "concurrency",
                self->trace->path, self->capped_batches, MOST_AT_ONCE);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    const replay *self = workload->state;
    size_t unissued = workload->trace->count - self->issued;
    if (self->files)
        pf_replay_files_report(self->files, err);
    if (self->batches)
        report_batches(self, err);
    if (unissued)
        pf_note(err, PF_NOTE_WORK_SKIPPED, "%s: the run ended before its last %zu rows were due",
                workload->where, unissued);
    if (isnan(pf_metrics_get(metrics, "replay.scored")))
        pf_replay_score(workload->trace, self->simulated, metrics, workload->grid->recorder);
    else
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: the replay metrics are those of the first trace only", workload->where);
}

static void check(const pf_section *section, pf_error *err)
{
    pf_learned_check(&((const options *)section->variant_values)->learned, section->where, err);
}

const pf_workload_type pf_replay_workload = {
    .table = {.name = "trace",
              .help = "Issues each row of a log at its first recorded time.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .trace_inputs = trace_inputs,
    .open = open_workload,
    .close = close_workload,
    .report = report};
