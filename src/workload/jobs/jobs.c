/* A stream of jobs. */
#include "base/note.h"
#include "compute/dispatcher.h"
#include "workload/arrivals.h"
#include "workload/jobs/job_kinds.h"

typedef struct options {
    pf_arrivals_config arrivals;
    pf_distribution batch;
    pf_job_kind_config common;
    pf_sections kinds;
    pf_section scheduler;
    pf_section access;
    int read;
    pf_distribution duration;
    pf_distribution outputs;
    pf_distribution output_size;
    bool keep_outputs;
} options;

typedef struct stream {
    pf_workload *workload;
    const options *options;
    pf_arrivals arrivals;
    pf_dispatcher *dispatcher;
    pf_job_kinds *kinds;
    const pf_job_kind *next_kind; /* of the first job in line */
    GArray *inputs;
    pf_access_pattern pattern;
    pf_random durations, outputs;
    int64_t starved;
} stream;

static const char *const read_modes[] = {"download", "stream", "in_turn", NULL};

static const pf_option option_rows[] = {
    PF_ARRIVAL_KEYS("jobs"),
    PF_BATCH_KEY(options, "Jobs"),
    {PF_KEY(pf_arrivals_config, per_hour, PF_OPT_QUANTITIES), .max = 1e6,
     .help = "In place of an interval: batches in each hour of the clock, evenly spaced, over and "
             "over."},
    {PF_KEY(options, kinds, PF_OPT_LIST), .table = &pf_job_kind_table,
     .help = "If given, each job is of one of these."},
    {.key = "sites",
     .offset = offsetof(options, common.sites),
     .type = PF_OPT_TEXTS,
     .names = PF_NAMES_SITE,
     .help = "Where they may run. If left out, anywhere."},
    {PF_KEY(options, scheduler, PF_OPT_SECTION), .table = &pf_job_scheduler_table, .fallback = "{}",
     .occasion = PF_ON_SITE_CHOICE,
     .help = "Picks a job's site among those with room. If none has any, jobs wait."},
    {PF_KEY(options, access, PF_OPT_SECTION), .table = &pf_access_pattern_table, .fallback = "{}",
     .occasion = PF_ON_JOB_READS,
     .help = "The order of its reads, which are as many as its inputs."},
    {.key = "inputs",
     .offset = offsetof(options, common.inputs),
     .type = PF_OPT_SECTION,
     .table = &pf_job_input_table,
     .help = "What each reads. If left out, nothing."},
    {PF_KEY(options, read, PF_OPT_CHOICE), .choices = read_modes, .fallback = "download",
     .occasion = PF_ON_JOB_READS,
     .help = "download reads all inputs and then computes; stream computes while it reads; in_turn "
             "reads one and computes on it."},
    {PF_KEY(options, duration, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS, .fallback = "0s",
     .help = "The time that each computes, with the next two."},
    {PF_QUANTITY("time_per_file", options, common.per_file_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_JOB_READS, .help = "The time that a job computes for each input."},
    {PF_QUANTITY("rate", options, common.rate, PF_UNIT_RATE), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_JOB_READS,
     .help = "At which it works through its inputs."},
    {PF_KEY(options, outputs, PF_OPT_DISTRIBUTION), .max = 1e4, .fallback = "0",
     .occasion = PF_ON_OUTPUTS,
     .help = "Files that each writes at its end, rounded down. They stay outside the catalogue."},
    {PF_KEY(options, output_size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .fallback = "0",
     .needs = "outputs", .help = "The size of each output."},
    {PF_KEY(options, keep_outputs, PF_OPT_FLAG), .fallback = "true", .needs = "outputs",
     .help = "If false, each is deleted when it has arrived."},
    {0}};

static void draw_kind(void *context, pf_job_request *job)
{
    stream *self = context;
    self->next_kind = pf_job_kinds_draw(self->kinds);
    job->terms = &self->next_kind->terms;
}

static bool describe(void *context, pf_job_request *job)
{
    stream *self = context;
    const pf_job_kind *kind = self->next_kind;
    const GPtrArray *sites = kind->terms.sites;
    job->inputs = g_array_set_size(self->inputs, 0);
    if (kind->choice &&
        !kind->choice->choose(kind->chooser, sites->len == 1 ? sites->pdata[0] : NULL,
                              self->inputs)) {
        self->starved++;
        return false;
    }
    job->duration_s = pf_distribution_draw(&self->options->duration, &self->durations);
    return true;
}

static double step(void *context, double now_s)
{
    stream *self = context;
    int64_t count = pf_arrivals_take(&self->arrivals, now_s, INT64_MAX);
    if (count)
        pf_job_submit(self->dispatcher, &(pf_job_request){.slots = 1}, count);
    return self->arrivals.next_s;
}

static void on_ended(void *context, const pf_job *job)
{
    if (!job->failure)
        pf_workload_count_since(((stream *)context)->workload, job->submitted_s);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    size_t before = err->count;
    stream *self = workload->state = g_new(stream, 1);
    *self = (stream){
        .workload = workload,
        .options = given,
        .inputs = pf_ids_new(),
        .pattern = pf_access_pattern_make(&given->access, pf_workload_random(workload, "access")),
        .durations = pf_workload_random(workload, "duration"),
        .outputs = pf_workload_random(workload, "outputs")};
    const pf_job_terms terms = {.workload = workload->config->name.text,
                                .mode = (pf_read_mode)given->read,
                                .pattern = &self->pattern,
                                .keeps_outputs = given->keep_outputs,
                                .outputs = &given->outputs,
                                .output_size = &given->output_size,
                                .output_draws = &self->outputs};
    self->kinds = pf_job_kinds_open(workload, &given->common, &given->kinds, &terms, err);
    if (!given->outputs.law && given->outputs.constant < 1)
        workload->missed |= PF_OCCASION(PF_ON_OUTPUTS);
    pf_arrivals_open(&self->arrivals, workload, &given->batch, err);
    /* Both go late, so that jobs find the files of workloads that start with them. */
    pf_actor_go_late(pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self));
    self->dispatcher = pf_dispatcher_new(
        workload->services->compute,
        &(pf_dispatch_terms){.scheduler = PF_VARIANT(&given->scheduler, pf_job_scheduler),
                             .options = given->scheduler.variant_values,
                             .random = pf_workload_random(workload, "site"),
                             .delays = PF_NO_DELAYS,
                             .goes_late = true,
                             .prepare = draw_kind,
                             .describe = describe,
                             .ended = on_ended,
                             .context = self});
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    stream *self = workload->state;
    pf_job_kinds_free(self->kinds);
    pf_dispatcher_free(self->dispatcher);
    g_array_unref(self->inputs);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const stream *self = workload->state;
    pf_job_kinds_report(self->kinds, workload->where, err);
    if (self->starved)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: %" G_GINT64_FORMAT
                " jobs were not submitted, since there was no file for them to read",
                workload->where, self->starved);
    int64_t due = pf_dispatcher_backlog(self->dispatcher);
    if (due)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%s: %" G_GINT64_FORMAT " jobs still wait for room in a site's queue",
                workload->where, due);
}

const pf_workload_type pf_jobs_workload = {
    .table = {.name = "jobs",
              .help = "Jobs that read files, compute and write outputs, on the scenario's sites.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
