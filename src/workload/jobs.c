/* A stream of jobs, and the broker that sends each to a site. */
#include "workload/arrivals.h"
#include "workload/job_policies.h"

#include <math.h>

typedef struct options {
    pf_arrivals_config arrivals;
    pf_distribution batch;
    pf_settings sites;
    pf_section scheduler;
    pf_section inputs;
    int read;
    pf_distribution duration;
    double per_file_s;
    double rate;
    pf_distribution outputs;
    pf_distribution output_size;
    bool keep_outputs;
} options;

typedef struct broker {
    pf_workload *workload;
    const options *options;
    pf_actor *actor;
    pf_arrivals arrivals;
    int64_t due; /* jobs that have come, and have found no site yet */
    GPtrArray *sites;
    const pf_input_choice *choice; /* or NULL */
    void *chooser;
    GArray *inputs;
    pf_job_terms terms;
    pf_random durations, outputs, ties;
    int64_t starved;
} broker;

static const pf_table *const choices[] = {&pf_file_inputs.table, &pf_dataset_inputs.table, NULL};

static const pf_table input_table = {
    .selector = "from", .variants = choices, .default_variant = "files"};

static const pf_table *const schedulers[] = {&pf_shortest_queue_scheduler.table,
                                             &pf_random_job_scheduler.table, NULL};

static const pf_table scheduler_table = {.selector = "policy",
                                         .variants = schedulers,
                                         .default_variant = "shortest_queue",
                                         .shorthand = "policy"};

static const char *const read_modes[] = {"download", "stream", "in_turn", NULL};

static const pf_option option_rows[] = {
    PF_ARRIVAL_KEYS("jobs"),
    PF_BATCH_KEY(options, "Jobs"),
    {PF_KEY(options, sites, PF_OPT_TEXTS), .names = PF_NAMES_SITE,
     .help = "Where they may run. If left out, anywhere."},
    {PF_KEY(options, scheduler, PF_OPT_SECTION), .table = &scheduler_table, .fallback = "{}",
     .help = "Picks among those whose queue has room. If none has, jobs wait outside."},
    {PF_KEY(options, inputs, PF_OPT_SECTION), .table = &input_table,
     .help = "What each reads. If left out, nothing."},
    {PF_KEY(options, read, PF_OPT_CHOICE), .choices = read_modes, .fallback = "download",
     .help = "download reads all inputs and then computes; stream computes while it reads; in_turn "
             "reads one and computes on it."},
    {PF_KEY(options, duration, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS, .fallback = "0s",
     .help = "The time that each computes, with the next two."},
    {PF_QUANTITY("time_per_file", options, per_file_s, PF_UNIT_SECONDS), .fallback = "0s",
     .help = "For each input."},
    {PF_QUANTITY("rate", options, rate, PF_UNIT_RATE), .positive = true, .unlimited = true,
     .fallback = "unlimited", .help = "At which it works through its inputs."},
    {PF_KEY(options, outputs, PF_OPT_DISTRIBUTION), .max = 1e4, .fallback = "0",
     .help = "Files that each writes at its end, rounded down. They stay outside the catalogue."},
    {PF_KEY(options, output_size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .fallback = "0",
     .help = "Of each."},
    {PF_KEY(options, keep_outputs, PF_OPT_FLAG), .fallback = "true",
     .help = "If false, each is deleted when it has arrived."},
    {0}};

static bool has_room(const pf_site *site)
{
    return site->waiting.length + site->queued.length < site->config->max_queue;
}

static pf_site *pick_site(broker *self)
{
    const pf_job_scheduler *scheduler = PF_VARIANT(&self->options->scheduler, pf_job_scheduler);
    pf_site *best = NULL;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < self->sites->len; i++) {
        pf_site *site = self->sites->pdata[i];
        double cost = has_room(site) ? scheduler->cost(site, self->inputs) : NAN;
        ties = cost < least ? 0 : ties;
        if (cost <= least && pf_random_below(&self->ties, ++ties) == 0)
            best = site;
        least = fmin(least, cost);
    }
    return best;
}

/* False if no site has room. */
static bool submit(broker *self)
{
    bool is_possible = false;
    for (guint i = 0; i < self->sites->len; i++)
        is_possible = is_possible || has_room(self->sites->pdata[i]);
    if (!is_possible)
        return false;
    g_array_set_size(self->inputs, 0);
    if (self->choice &&
        !self->choice->choose(self->chooser, self->sites->len == 1 ? self->sites->pdata[0] : NULL,
                              self->inputs))
        self->starved++;
    else
        pf_job_submit(pick_site(self), &self->terms, self->inputs,
                      pf_distribution_draw(&self->options->duration, &self->durations));
    return true;
}

static double step(void *context, double now_s)
{
    enum { MOST_A_STEP = 100000 };
    broker *self = context;
    self->due += pf_arrivals_take(&self->arrivals, now_s, INT64_MAX);
    for (int done = 0; self->due; done++, self->due--) {
        if (done == MOST_A_STEP)
            return now_s;
        if (!submit(self))
            break;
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
    if (self->due)
        pf_actor_wake(self->actor);
}

static void list_sites(broker *self, pf_error *err)
{
    const pf_settings *names = &self->options->sites;
    const pf_compute *compute = self->workload->grid->compute;
    for (size_t i = 0; i < (names->count ? names->count : compute->sites->len); i++) {
        pf_site *site = names->count ? pf_compute_find(compute, names->items[i].text)
                                     : compute->sites->pdata[i];
        g_ptr_array_add(self->sites, site);
        if (!site->to_output &&
            (self->options->outputs.law || self->options->outputs.constant >= 1))
            pf_fail(err,
                    "%s: the site %s has nowhere to write outputs; give it an \"output\" that its "
                    "workers can reach",
                    self->workload->where, site->config->name.text);
    }
    if (!self->sites->len)
        pf_fail(err, "%s: jobs need somewhere to run; add \"sites\" to the scenario",
                self->workload->where);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    size_t before = err->count;
    broker *self = workload->state = g_new(broker, 1);
    *self = (broker){.workload = workload,
                     .options = given,
                     .sites = g_ptr_array_new(),
                     .choice = PF_VARIANT(&given->inputs, pf_input_choice),
                     .inputs = pf_ids_new(),
                     .terms = {.workload = workload->config->name.text,
                               .mode = (pf_read_mode)given->read,
                               .per_file_s = given->per_file_s,
                               .rate = given->rate,
                               .keeps_outputs = given->keep_outputs,
                               .outputs = &given->outputs,
                               .output_size = &given->output_size,
                               .output_draws = &self->outputs,
                               .ended = on_ended,
                               .context = self},
                     .durations = pf_workload_random(workload, "duration"),
                     .outputs = pf_workload_random(workload, "outputs"),
                     .ties = pf_workload_random(workload, "site")};
    if (self->choice)
        self->chooser = self->choice->open(grid, given->inputs.variant_values,
                                           pf_workload_random(workload, "inputs"));
    list_sites(self, err);
    pf_arrivals_open(&self->arrivals, workload, &given->batch, err);
    self->actor = pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    /* So that it finds the files of workloads that start with it. */
    pf_actor_go_late(self->actor);
    pf_watchers_add(grid->compute->watchers, on_room, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    broker *self = workload->state;
    if (self->choice)
        self->choice->close(self->chooser);
    g_ptr_array_unref(self->sites);
    g_array_unref(self->inputs);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const broker *self = workload->state;
    if (self->starved)
        pf_note(err,
                "%s: %" G_GINT64_FORMAT
                " jobs were not submitted, since there was no file for them to read",
                workload->where, self->starved);
    if (self->due)
        pf_note(err, "%s: %" G_GINT64_FORMAT " jobs still wait for room in a site's queue",
                workload->where, self->due);
}

const pf_workload_type pf_jobs_workload = {
    .table = {.name = "jobs",
              .help = "Jobs that read files, compute and write outputs, on the scenario's sites.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
