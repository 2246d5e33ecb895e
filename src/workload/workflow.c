/* The workload "workflow": each task is a job on a node, and reads and writes the striped store. */
#include "base/note.h"
#include "workload/figures.h"
#include "workload/workflow_inputs.h"
#include "workload/workload.h"

#include <math.h>

typedef struct execution {
    pf_workload *workload;
    pf_workflow_setup setup;
    pf_cluster *cluster;
    pf_dispatcher *dispatcher;
    pf_job_terms terms;
    pf_storage *source;         /* NULL if inputs are in place */
    pf_workflow_inputs *inputs; /* likewise */
    guint left;                 /* tasks that are not done */
    const char *failed_task, *failure;
} execution;

/* A task that is to go where its inputs are settles where they are, even if it must wait. */
static void place_inputs(void *context, pf_job_request *task)
{
    pf_striped *store = pf_striping_store(((execution *)context)->cluster->store);
    const GArray *reads = task->uses[PF_READ];
    for (guint i = 0; i < reads->len; i++)
        pf_striped_find(store,
                        &(pf_striped_access){.file = g_array_index(reads, pf_file_use, i).file});
}

static void on_task_ended(void *context, const pf_job *task)
{
    execution *self = context;
    pf_compute *compute = self->workload->services->compute;
    if (!task->failure) {
        self->left--;
        compute->open_tasks--;
        pf_workload_count_since(self->workload, task->submitted_s);
    } else if (!self->failure) {
        compute->has_failed_workflow = true;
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
    bool seeks_inputs = scheduler == &pf_locality_scheduler && self->cluster->store;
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
                    self->source != NULL);
    self->left = self->setup.graph->tasks->len;
}

static int await_inputs(execution *self, pf_error *err)
{
    const pf_grid *grid = self->workload->grid;
    self->inputs = pf_workflow_inputs_new(&(pf_input_terms){
        self->workload, self->setup.graph, self->cluster, self->dispatcher, self->source});
    return pf_manager_require_pair(grid->manager, self->source, self->cluster->nodes[0].client,
                                   self->workload->where, err)
               ? 0
               : -1;
}

static int open_cluster(execution *self, pf_error *err)
{
    const pf_workload *workload = self->workload;
    const pf_workflow_config *given = workload->options;
    const pf_host *gateway = self->source ? self->source->host : NULL;
    if (given->host.text)
        gateway = pf_platform_find_host(workload->grid->platform, given->host.text);
    g_autofree char *prefix =
        g_strconcat(workload->config->name.text ? workload->config->name.text : "",
                    workload->config->name.text ? "/" : "", NULL);
    return pf_cluster_open(&self->cluster, workload->services->compute, &self->setup,
                           &(pf_setting){prefix, workload->where}, gateway, err);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const pf_workflow_config *given = workload->options;
    execution *self = workload->state = g_new(execution, 1);
    *self = (execution){.workload = workload};
    if (given->inputs_from.text)
        self->source = pf_storages_find(workload->grid->storages, given->inputs_from.text);
    if (pf_workflow_setup_make(&self->setup, given, workload->where, err) < 0 ||
        open_cluster(self, err) < 0)
        return -1;
    submit_tasks(self);
    bool has_store = self->setup.has_store;
    workload->expected_transfers = INFINITY;
    workload->missed = PF_OCCASION(PF_ON_FAILURES) | (has_store ? 0 : PF_OCCASION(PF_ON_STORE)) |
                       (has_store || self->source ? 0 : PF_OCCASION(PF_ON_NODE_TRAFFIC));
    workload->services->compute->unreported_workflows++;
    workload->services->compute->open_tasks += self->left;
    if (has_store)
        pf_file_placer_note_doubts(self->cluster->placer, given->storage.path, err);
    return self->source ? await_inputs(self, err) : 0;
}

static void close_workload(pf_workload *workload)
{
    execution *self = workload->state;
    pf_workflow_inputs_free(self->inputs);
    pf_dispatcher_free(self->dispatcher);
    pf_cluster_free(self->cluster);
    pf_workflow_setup_clear(&self->setup);
    g_free(self);
}

/* The plain name stands for all workflows. Without `has_total`, one of them lacks the figure. */
static void set_metric(const pf_workload *workload, pf_metrics *metrics, const pf_metric *metric,
                       double value, bool has_total)
{
    if (has_total)
        pf_compute_add_total(workload->services->compute, metrics, metric, value);
    if (workload->config->name.text)
        pf_metrics_set_for(metrics, metric, workload->config->name.text, value);
}

static bool ran_dry(const pf_grid *grid)
{
    return isinf(grid->duration_s) && !pf_engine_was_stopped(grid->engine);
}

/* False, with the cause in `err`, if its remaining tasks can never run. */
static bool can_finish(const execution *self, guint left, pf_error *err)
{
    const pf_workload *workload = self->workload;
    const pf_grid *grid = workload->grid;
    const char *why = NULL;
    guint given_up = self->inputs ? pf_workflow_inputs_given_up(self->inputs, &why) : 0;
    if (given_up)
        pf_fail_run(err,
                    "%s: the workflow failed, since %u of its inputs could not be fetched from %s, "
                    "and so %u tasks never ran; %s; raise input_retries or input_retry_delay",
                    workload->where, given_up, self->source->rse->name, left, why);
    else if (self->failure)
        pf_fail_run(err, "%s: the workflow failed, since its task \"%s\" did with the reason: %s",
                    workload->where, self->failed_task, self->failure);
    else if (left && ran_dry(grid))
        pf_fail_run(err,
                    "%s: %u tasks never ended, since a transfer is stuck or they would end after "
                    "1,000 years",
                    workload->where, left);
    else
        return true;
    return false;
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    const execution *self = workload->state;
    const pf_graph *graph = self->setup.graph;
    pf_compute *compute = workload->services->compute;
    compute->unreported_workflows--;
    guint left = self->left;
    set_metric(workload, metrics, &pf_workflow_metrics.critical_path_s, graph->critical_path_s,
               true);
    set_metric(workload, metrics, &pf_workflow_metrics.tasks, graph->tasks->len, true);
    set_metric(workload, metrics, &pf_workflow_metrics.files, graph->files->len, true);
    set_metric(workload, metrics, &pf_workflow_metrics.bytes, graph->bytes, true);
    if (!can_finish(self, left, err))
        return;
    bool has_totals =
        !compute->has_failed_workflow && !(compute->open_tasks && ran_dry(workload->grid));
    double end_s = left ? pf_engine_now(workload->grid->engine) : workload->last_end_s;
    double span_s = fmax(end_s - workload->config->start_s, 0);
    double node_hours = (self->cluster->count + self->setup.has_store) * span_s / 3600;
    set_metric(workload, metrics, &pf_workflow_metrics.makespan_s, left ? NAN : span_s,
               !compute->open_tasks);
    set_metric(workload, metrics, &pf_workflow_metrics.node_hours, node_hours, has_totals);
    set_metric(workload, metrics, &pf_workflow_metrics.cost_usd,
               node_hours * ((const pf_workflow_config *)workload->options)->price, has_totals);
    pf_cluster_report_energy(self->cluster, span_s, has_totals ? compute : NULL, metrics);
    if (left)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%s: %u tasks had not finished at the end, so its cost and energy are only those "
                "until then",
                workload->where, left);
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
