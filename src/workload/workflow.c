/* The workload "workflow": each task is a job on a node, and reads and writes the striped store. */
#include "base/note.h"
#include "compute/job.h"
#include "compute/workflow/placement.h"
#include "workload/figures.h"
#include "workload/workflow_inputs.h"
#include "workload/workload.h"

#include <math.h>

typedef struct execution execution;

typedef struct task_run {
    execution *owner;
    pf_job *job;
    guint node;
    guint next_use;
    bool is_writing;
} task_run;

struct execution {
    pf_workload *workload;
    pf_workflow_setup setup;
    pf_cluster *cluster;
    pf_striped *store; /* or NULL */
    pf_file_placer *placer;
    pf_dispatcher *dispatcher;
    pf_job_terms terms;
    task_run *tasks;            /* by id */
    pf_storage *source;         /* NULL if inputs are in place */
    pf_workflow_inputs *inputs; /* likewise */
};

static void use_file(execution *self, pf_direction direction, guint node, pf_file_use use,
                     void (*ended)(void *), void *context)
{
    pf_striped_start(
        self->store,
        &(pf_striped_access){direction, node,
                             pf_file_placer_find(self->placer, use.file,
                                                 direction == PF_WRITE ? node : PF_NO_WRITER),
                             pf_task_file_at(self->setup.graph, use.file)->name, use.bytes, ended,
                             context});
}

static void use_next_file(void *context)
{
    task_run *run = context;
    execution *self = run->owner;
    pf_id id = (pf_id)(run - self->tasks);
    const pf_task *task = pf_task_at(self->setup.graph, id);
    const GArray *uses = run->is_writing ? task->writes : task->reads;
    while (run->next_use < uses->len) {
        pf_file_use use = g_array_index(uses, pf_file_use, run->next_use++);
        if (!run->is_writing)
            pf_job_count_read(run->job, llround(use.bytes));
        if (self->store) {
            use_file(self, run->is_writing ? PF_WRITE : PF_READ, run->node, use, use_next_file,
                     run);
            return;
        }
    }
    pf_job_resume(run->job);
    if (run->is_writing) {
        self->workload->services->compute->open_tasks--;
        pf_dispatcher_finish(self->dispatcher, id);
    }
}

static void exchange(void *context, pf_job *job, pf_direction direction)
{
    task_run *run = &((execution *)context)->tasks[job->tag];
    run->job = job;
    run->next_use = 0;
    run->is_writing = direction == PF_WRITE;
    use_next_file(run);
}

static void launch(void *context, pf_id id, guint node, double ready_s)
{
    execution *self = context;
    const pf_task *task = pf_task_at(self->setup.graph, id);
    self->tasks[id] = (task_run){.owner = self, .node = node};
    pf_job_submit_task(self->cluster->nodes[node].site, &self->terms,
                       &(pf_task_terms){task->name, id, task->cores, task->runtime_s, ready_s});
}

static void find_inputs(void *context, pf_id id, double *bytes)
{
    execution *self = context;
    const GArray *reads = pf_task_at(self->setup.graph, id)->reads;
    for (guint i = 0; i < reads->len; i++) {
        const pf_file_use *use = &g_array_index(reads, pf_file_use, i);
        pf_file_layout layout = pf_file_placer_find(self->placer, use->file, PF_NO_WRITER);
        for (guint replica = 0; layout.width == 1 && replica < layout.replicas; replica++)
            bytes[pf_striped_node_of(self->store, layout, 0, replica)] += use->bytes;
    }
}

static void on_task_ended(void *context, double submitted_s, bool is_done)
{
    (void)is_done;
    pf_workload_count_since(((execution *)context)->workload, submitted_s);
}

static void keep_input(void *context, guint node, pf_file_use use, void (*kept)(void *),
                       void *input)
{
    execution *self = context;
    if (self->store)
        use_file(self, PF_WRITE, node, use, kept, input);
    else
        kept(input);
}

static int await_inputs(execution *self, pf_error *err)
{
    const pf_grid *grid = self->workload->grid;
    self->inputs =
        pf_workflow_inputs_new(&(pf_input_terms){self->workload, self->setup.graph, self->cluster,
                                                 self->dispatcher, self->source, keep_input, self});
    return pf_manager_require_pair(grid->manager, self->source, self->cluster->nodes[0].client,
                                   self->workload->where, err)
               ? 0
               : -1;
}

static bool open_cluster(execution *self, pf_error *err)
{
    const pf_workload *workload = self->workload;
    const pf_workflow_config *given = workload->options;
    const pf_workflow_setup *setup = &self->setup;
    const pf_host *gateway = self->source ? self->source->host : NULL;
    if (given->host.text)
        gateway = pf_platform_find_host(workload->grid->platform, given->host.text);
    g_autofree char *prefix =
        g_strconcat(workload->config->name.text ? workload->config->name.text : "",
                    workload->config->name.text ? "/" : "", NULL);
    self->cluster = pf_cluster_new(workload->services->compute,
                                   &(pf_cluster_terms){prefix, workload->where, gateway,
                                                       setup->hardware.network, setup->cores,
                                                       setup->seeding.speed},
                                   err);
    if (!self->cluster || !setup->has_store)
        return self->cluster != NULL;
    guint services = setup->store.nodes ? (guint)setup->store.nodes : setup->cores->len;
    self->placer = pf_file_placer_new(setup);
    self->store = pf_striped_new(
        self->cluster,
        &(pf_striped_terms){setup->cores->len - services, services, setup->store.chunk_bytes,
                            setup->hardware.times, setup->store.follow_chunks},
        err);
    return self->store != NULL;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const pf_workflow_config *given = workload->options;
    execution *self = workload->state = g_new(execution, 1);
    *self = (execution){.workload = workload,
                        .terms = {.workload = workload->config->name.text,
                                  .exchange = exchange,
                                  .ended = on_task_ended,
                                  .context = self}};
    if (given->inputs_from.text)
        self->source = pf_storages_find(workload->grid->storages, given->inputs_from.text);
    if (pf_workflow_setup_make(&self->setup, given, workload->where, err) < 0 ||
        !open_cluster(self, err))
        return -1;
    self->tasks = g_new0(task_run, self->setup.graph->tasks->len + 1);
    self->dispatcher = pf_dispatcher_new(
        workload->grid->engine,
        &(pf_dispatch_terms){self->setup.graph, self->setup.cores, self->setup.delays,
                             workload->config->start_s,
                             given->locality && self->store ? find_inputs : NULL, launch, self});
    workload->expected_transfers = INFINITY;
    workload->missed = PF_OCCASION(PF_ON_FAILURES) | (self->store ? 0 : PF_OCCASION(PF_ON_STORE)) |
                       (self->store || self->source ? 0 : PF_OCCASION(PF_ON_NODE_TRAFFIC));
    workload->services->compute->unreported_workflows++;
    workload->services->compute->open_tasks += self->setup.graph->tasks->len;
    if (self->placer)
        pf_file_placer_note_doubts(self->placer, given->storage.path, err);
    return self->source ? await_inputs(self, err) : 0;
}

static void close_workload(pf_workload *workload)
{
    execution *self = workload->state;
    pf_workflow_inputs_free(self->inputs);
    pf_dispatcher_free(self->dispatcher);
    pf_striped_free(self->store);
    pf_file_placer_free(self->placer);
    pf_workflow_setup_clear(&self->setup);
    g_free(self->tasks);
    g_free(self->cluster);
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
    guint left = pf_dispatcher_unfinished(self->dispatcher);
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
    double node_hours = (self->cluster->count + (self->store != NULL)) * span_s / 3600;
    set_metric(workload, metrics, &pf_workflow_metrics.makespan_s, left ? NAN : span_s,
               !compute->open_tasks);
    set_metric(workload, metrics, &pf_workflow_metrics.node_hours, node_hours, has_totals);
    set_metric(workload, metrics, &pf_workflow_metrics.cost_usd,
               node_hours * ((const pf_workflow_config *)workload->options)->price, has_totals);
    pf_cluster_report_energy(self->cluster, &self->setup.seeding.power, span_s,
                             self->store ? pf_striped_manager_work_s(self->store) : NAN,
                             has_totals ? compute : NULL, metrics);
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
