/* The workload "workflow": each task is a job on a node, and reads and writes the striped store. */
#include "base/note.h"
#include "compute/workflow/inputs.h"
#include "workload/figures.h"
#include "workload/workload.h"

#include <math.h>

/* One that a workflow lacks is infinite, and so leaves out the total too. */
typedef struct figures {
    double tasks, files, bytes, node_hours, cost_usd;
    pf_power joules;
    double critical_path_s, makespan_s; /* of several workflows, the longest */
} figures;

typedef struct execution {
    pf_workload *workload;
    pf_workflow_setup setup;
    pf_cluster *cluster;
    pf_dispatcher *dispatcher;
    pf_job_terms terms;
    pf_workflow_inputs inputs; /* without a source if they are in place */
    guint left;                /* tasks that are not done */
    const char *failed_task, *failure;
    figures figures;
} execution;

/* A task that is to go where its inputs are settles where they are, even if it must wait. */
static void place_inputs(void *context, pf_job_request *task)
{
    pf_striped *striped = &((execution *)context)->cluster->striping->striped;
    const GArray *reads = task->uses[PF_READ];
    for (guint i = 0; i < reads->len; i++)
        pf_striped_find(striped,
                        &(pf_striped_access){.file = g_array_index(reads, pf_file_use, i).file});
}

static void on_task_ended(void *context, const pf_job *task)
{
    execution *self = context;
    if (!task->failure) {
        self->left--;
        pf_workload_count_since(self->workload, task->submitted_s);
    } else if (!self->failure) {
        self->failed_task = task->name;
        self->failure = task->failure;
    }
}

static void submit_tasks(execution *self)
{
    const pf_workload *workload = self->workload;
    const pf_workflow_config *given = workload->options;
    const pf_job_scheduler *scheduler = PF_VARIANT(&given->scheduler, pf_job_scheduler);
    if (!scheduler)
        scheduler = given->locality ? &pf_locality_scheduler : &pf_most_free_scheduler;
    bool seeks_inputs = scheduler == &pf_locality_scheduler && self->cluster->striping;
    self->terms = (pf_job_terms){
        .workload = workload->config->name.text, .sites = self->cluster->sites, .rate = INFINITY};
    self->dispatcher =
        pf_dispatcher_new(workload->services->compute,
                          &(pf_dispatch_terms){.scheduler = scheduler,
                                               .options = given->scheduler.variant_values,
                                               .random = pf_workload_random(workload, "site"),
                                               .delays = self->setup.delays,
                                               .prepare = seeks_inputs ? place_inputs : NULL,
                                               .ended = on_task_ended,
                                               .context = self});
    pf_tasks_submit(self->dispatcher, self->setup.graph, &self->terms, workload->config->start_s,
                    given->inputs_from.text != NULL);
    self->left = self->setup.graph->tasks->len;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const pf_workflow_config *given = workload->options;
    const pf_grid *grid = workload->grid;
    execution *self = workload->state = g_new(execution, 1);
    *self = (execution){.workload = workload};
    pf_storage *source =
        given->inputs_from.text ? pf_storages_find(grid->storages, given->inputs_from.text) : NULL;
    const pf_host *gateway = source ? source->host : NULL;
    if (given->host.text)
        gateway = pf_platform_find_host(grid->platform, given->host.text);
    const char *name = workload->config->name.text;
    g_autofree char *prefix = name ? g_strconcat(name, "/", NULL) : g_strdup("");
    if (pf_workflow_setup_make(&self->setup, given, workload->where, err) < 0 ||
        pf_cluster_open(&self->cluster, workload->services->compute, &self->setup,
                        &(pf_setting){prefix, workload->where}, gateway, err) < 0)
        return -1;
    submit_tasks(self);
    bool has_storage = self->setup.has_storage;
    workload->expected_transfers = INFINITY;
    workload->missed = (has_storage ? 0 : PF_OCCASION(PF_ON_STORE)) |
                       (has_storage || source ? 0 : PF_OCCASION(PF_ON_NODE_TRAFFIC));
    if (has_storage)
        pf_file_placer_note_doubts(&self->cluster->placer, given->storage.path, err);
    if (!source)
        return 0;
    self->inputs = (pf_workflow_inputs){.grid = grid,
                                        .config = given,
                                        .cluster = self->cluster,
                                        .dispatcher = self->dispatcher,
                                        .source = source};
    pf_workflow_inputs_start(&self->inputs, workload->config->start_s);
    pf_storage *node = self->cluster->nodes[0].client;
    return pf_manager_require_pair(grid->manager, source, node, workload->where, err) ? 0 : -1;
}

static void close_workload(pf_workload *workload)
{
    execution *self = workload->state;
    pf_workflow_inputs_clear(&self->inputs);
    pf_dispatcher_free(self->dispatcher);
    pf_cluster_free(self->cluster);
    pf_workflow_setup_clear(&self->setup);
    g_free(self);
}

/* `name` is NULL for all workflows together. */
static void set_metrics(pf_metrics *metrics, const char *name, const figures *of)
{
    pf_metrics_set_for(metrics, &pf_workflow_metrics.critical_path_s, name, of->critical_path_s);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.tasks, name, of->tasks);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.files, name, of->files);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.bytes, name, of->bytes);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.makespan_s, name, of->makespan_s);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.node_hours, name, of->node_hours);
    pf_metrics_set_for(metrics, &pf_workflow_metrics.cost_usd, name, of->cost_usd);
}

/* The last workflow to report does this. */
static void report_totals(const pf_workload *workload, pf_metrics *metrics)
{
    const GPtrArray *all = workload->services->workloads;
    const execution *last = NULL;
    figures total = {0};
    for (guint i = 0; i < all->len; i++) {
        const pf_workload *other = all->pdata[i];
        if (other->type != workload->type)
            continue;
        last = other->state;
        pf_tally_add(&total, &last->figures, offsetof(figures, critical_path_s), sizeof total);
    }
    if (last != workload->state)
        return;
    set_metrics(metrics, NULL, &total);
    if (isfinite(total.node_hours))
        pf_energy_report(&total.joules, NULL, metrics);
}

/* False, with the cause in `err`, if its remaining tasks can never run. */
static bool can_finish(const execution *self, pf_error *err)
{
    const pf_workload *workload = self->workload;
    const pf_grid *grid = workload->grid;
    const pf_workflow_inputs *inputs = &self->inputs;
    if (inputs->given_up)
        pf_fail_run(err,
                    "%s: the workflow failed, since %u of its inputs could not be fetched from %s, "
                    "and so %u tasks never ran; %s; raise input_retries or input_retry_delay",
                    workload->where, inputs->given_up, inputs->source->rse->name, self->left,
                    inputs->first_failure);
    else if (self->failure)
        pf_fail_run(err, "%s: the workflow failed, since its task \"%s\" did with the reason: %s",
                    workload->where, self->failed_task, self->failure);
    else if (self->left && isinf(grid->duration_s) && !pf_engine_was_stopped(grid->engine))
        pf_fail_run(err,
                    "%s: %u tasks never ended, since a transfer is stuck or they would end after "
                    "1,000 years",
                    workload->where, self->left);
    else
        return true;
    return false;
}

static void measure(execution *self, pf_metrics *metrics, pf_error *err)
{
    const pf_workload *workload = self->workload;
    figures *own = &self->figures;
    double end_s = self->left ? pf_engine_now(workload->grid->engine) : workload->last_end_s;
    double span_s = fmax(end_s - workload->config->start_s, 0);
    own->makespan_s = self->left ? INFINITY : span_s;
    own->node_hours = (self->cluster->count + self->setup.has_storage) * span_s / 3600;
    own->cost_usd = own->node_hours * ((const pf_workflow_config *)workload->options)->price;
    own->joules = pf_cluster_report_energy(self->cluster, span_s, metrics);
    if (self->left)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%s: %u tasks had not finished at the end, so its cost and energy are only those "
                "until then",
                workload->where, self->left);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    execution *self = workload->state;
    const pf_graph *graph = self->setup.graph;
    self->figures = (figures){.tasks = graph->tasks->len,
                              .files = graph->files->len,
                              .bytes = graph->bytes,
                              .node_hours = INFINITY,
                              .cost_usd = INFINITY,
                              .critical_path_s = graph->critical_path_s,
                              .makespan_s = INFINITY};
    if (can_finish(self, err))
        measure(self, metrics, err);
    if (!self->inputs.has_met_failure)
        self->workload->missed |= PF_OCCASION(PF_ON_FAILURES);
    if (workload->config->name.text)
        set_metrics(metrics, workload->config->name.text, &self->figures);
    report_totals(workload, metrics);
}

static void check(const pf_section *section, pf_error *err)
{
    const pf_workflow_config *given = section->variant_values;
    if (!given->file.text == !given->generator.variant)
        pf_fail(err, "%s: a workflow takes \"file\" or \"generator\"; give exactly one",
                section->where);
    const pf_job_scheduler *scheduler = PF_VARIANT(&given->scheduler, pf_job_scheduler);
    if (scheduler && scheduler->needs_replicas)
        pf_fail(err,
                "%s: %s goes by the replicas of a job's inputs, and a workflow's files have none; "
                "give locality instead",
                given->scheduler.where, scheduler->table.name);
}

const pf_workload_type pf_workflow_workload = {
    .table = {.name = "workflow",
              .help = "A graph of tasks on a cluster of its own, with its time, cost and energy.",
              .options = pf_workflow_options,
              .size = sizeof(pf_workflow_config),
              .check = check},
    .needs_no_platform = true,
    .open = open_workload,
    .close = close_workload,
    .report = report};
