/* A stream of jobs, and the broker that sends each to a site. */
#include "base/note.h"
#include "compute/scheduler.h"
#include "workload/arrivals.h"
#include "workload/jobs/job_kinds.h"

#include <math.h>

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

/* Jobs that came together, and have found no site yet. */
typedef struct backlog {
    double came_s;
    int64_t count;
} backlog;

typedef struct broker {
    pf_workload *workload;
    const options *options;
    pf_actor *actor;
    pf_arrivals arrivals;
    GQueue backlogs;
    pf_job_kinds *kinds;
    pf_job_kind *next_kind; /* of the first such job, once it is drawn */
    GArray *inputs;
    pf_access_pattern pattern;
    pf_random durations, outputs, ties;
    int64_t starved;
} broker;

const pf_table pf_job_scheduler_table = {
    .selector = "policy", .default_variant = "shortest_queue", .shorthand = "policy"};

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
     .help = "Picks among those whose queue has room. If none has, jobs wait outside."},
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
     .occasion = PF_ON_JOB_READS, .help = "For each input."},
    {PF_QUANTITY("rate", options, common.rate, PF_UNIT_RATE), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_JOB_READS,
     .help = "At which it works through its inputs."},
    {PF_KEY(options, outputs, PF_OPT_DISTRIBUTION), .max = 1e4, .fallback = "0",
     .occasion = PF_ON_OUTPUTS,
     .help = "Files that each writes at its end, rounded down. They stay outside the catalogue."},
    {PF_KEY(options, output_size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .fallback = "0",
     .needs = "outputs", .help = "Of each."},
    {PF_KEY(options, keep_outputs, PF_OPT_FLAG), .fallback = "true", .needs = "outputs",
     .help = "If false, each is deleted when it has arrived."},
    {0}};

static bool has_room(const pf_site *site)
{
    return site->waiting.length + site->queued.length < site->config->max_queue;
}

static bool is_down(const pf_site *site)
{
    return pf_storage_is_down(site->workers);
}

static pf_site *pick_site(broker *self, const GPtrArray *sites)
{
    const pf_section *scheduler = &self->options->scheduler;
    pf_site *best = NULL;
    double least = INFINITY;
    uint64_t ties = 0;
    /* A job waits at a site that is down only if no other would take it. */
    bool has_choice = false;
    for (guint i = 0; i < sites->len && !has_choice; i++)
        has_choice = has_room(sites->pdata[i]) && !is_down(sites->pdata[i]);
    for (guint i = 0; i < sites->len; i++) {
        pf_site *site = sites->pdata[i];
        if (!has_room(site) || (has_choice && is_down(site)))
            continue;
        pf_bid bid = PF_VARIANT(scheduler, pf_job_scheduler)
                         ->bid(scheduler->variant_values, site, self->inputs);
        ties = bid.cost < least ? 0 : ties;
        if ((bid.cost < least || bid.tie == least || !best) &&
            pf_random_below(&self->ties, ++ties) == 0)
            best = site;
        least = fmin(least, bid.cost);
    }
    return best;
}

/* False if no site has room. */
static bool submit(broker *self, double came_s)
{
    if (!self->next_kind)
        self->next_kind = pf_job_kinds_draw(self->kinds);
    const pf_job_kind *kind = self->next_kind;
    bool is_possible = false;
    for (guint i = 0; i < kind->sites->len; i++)
        is_possible = is_possible || has_room(kind->sites->pdata[i]);
    if (!is_possible)
        return false;
    self->next_kind = NULL;
    g_array_set_size(self->inputs, 0);
    if (kind->choice &&
        !kind->choice->choose(kind->chooser, kind->sites->len == 1 ? kind->sites->pdata[0] : NULL,
                              self->inputs))
        self->starved++;
    else
        pf_job_submit(pick_site(self, kind->sites), &kind->terms, self->inputs,
                      pf_distribution_draw(&self->options->duration, &self->durations), came_s);
    return true;
}

static double step(void *context, double now_s)
{
    enum { MOST_A_STEP = 100000 };
    broker *self = context;
    backlog fresh = {now_s, pf_arrivals_take(&self->arrivals, now_s, INT64_MAX)};
    int done = 0;
    for (; fresh.count && !self->backlogs.head && done < MOST_A_STEP && submit(self, now_s); done++)
        fresh.count--;
    if (fresh.count)
        g_queue_push_tail(&self->backlogs, g_memdup2(&fresh, sizeof fresh));
    for (; self->backlogs.head; done++) {
        backlog *first = self->backlogs.head->data;
        if (done == MOST_A_STEP)
            return now_s;
        if (!submit(self, first->came_s))
            break;
        if (!--first->count)
            g_free(g_queue_pop_head(&self->backlogs));
    }
    return self->arrivals.next_s;
}

static void on_ended(void *context, double submitted_s, bool is_done)
{
    if (is_done)
        pf_workload_count_since(((broker *)context)->workload, submitted_s);
}

static void on_room(void *context)
{
    broker *self = context;
    if (self->backlogs.head)
        pf_actor_wake(self->actor);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    size_t before = err->count;
    broker *self = workload->state = g_new(broker, 1);
    *self = (broker){
        .workload = workload,
        .options = given,
        .inputs = pf_ids_new(),
        .pattern = pf_access_pattern_make(&given->access, pf_workload_random(workload, "access")),
        .durations = pf_workload_random(workload, "duration"),
        .outputs = pf_workload_random(workload, "outputs"),
        .ties = pf_workload_random(workload, "site")};
    const pf_job_terms terms = {.workload = workload->config->name.text,
                                .mode = (pf_read_mode)given->read,
                                .pattern = &self->pattern,
                                .keeps_outputs = given->keep_outputs,
                                .outputs = &given->outputs,
                                .output_size = &given->output_size,
                                .output_draws = &self->outputs,
                                .ended = on_ended,
                                .context = self};
    self->kinds = pf_job_kinds_open(workload, &given->common, &given->kinds, &terms, err);
    if (!given->outputs.law && given->outputs.constant < 1)
        workload->missed |= PF_OCCASION(PF_ON_OUTPUTS);
    pf_arrivals_open(&self->arrivals, workload, &given->batch, err);
    self->actor = pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    /* So that it finds the files of workloads that start with it. */
    pf_actor_go_late(self->actor);
    pf_watchers_add(workload->services->compute->watchers, on_room, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    broker *self = workload->state;
    pf_job_kinds_free(self->kinds);
    g_queue_clear_full(&self->backlogs, g_free);
    g_array_unref(self->inputs);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const broker *self = workload->state;
    pf_job_kinds_report(self->kinds, workload->where, err);
    if (self->starved)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: %" G_GINT64_FORMAT
                " jobs were not submitted, since there was no file for them to read",
                workload->where, self->starved);
    int64_t due = 0;
    for (const GList *member = self->backlogs.head; member; member = member->next)
        due += ((const backlog *)member->data)->count;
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
