#include "compute/workflow/inputs.h"

#include "catalog/did.h"

#include <math.h>

/* An input of the workflow, on its way from the grid. */
typedef struct pf_input {
    guint node;
    GArray *readers; /* NULL for other files */
    unsigned attempts;
    bool is_catalogued; /* or was, before it was lost */
    pf_heap_node turn;
} arrival;

static void fetch_at(pf_workflow_inputs *self, pf_id file, double time_s)
{
    pf_heap_set(&self->turns, &self->arrivals[file].turn, time_s, file);
    pf_actor_wake_at(self->fetching, time_s);
}

static void try_again(pf_workflow_inputs *self, pf_id file, const char *reason)
{
    unsigned attempts = self->arrivals[file].attempts;
    self->has_met_failure = true;
    if (attempts <= self->config->input_retries)
        fetch_at(self, file, pf_engine_now(self->grid->engine) + self->config->input_retry_s);
    else if (!self->given_up++)
        self->first_failure =
            g_strdup_printf("%s failed %u times, the last time with the reason: %s",
                            pf_task_file_at(self->graph, file)->name, attempts, reason);
}

static void on_kept(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_workflow_inputs *self = PF_CONTAINER(client, pf_workflow_inputs, keeper);
    const GArray *readers = self->arrivals[transfer->tag].readers;
    if (outcome != PF_ARRIVED)
        try_again(self, (pf_id)transfer->tag, pf_outcome_reason(outcome));
    for (guint i = 0; outcome == PF_ARRIVED && i < readers->len; i++)
        pf_dispatcher_release(self->dispatcher, PF_ID_AT(readers, i));
}

static void on_fetched(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_workflow_inputs *self = PF_CONTAINER(client, pf_workflow_inputs, fetcher);
    const pf_cluster *cluster = self->cluster;
    guint node = self->arrivals[transfer->tag].node;
    if (outcome == PF_ARRIVED && cluster->striping)
        pf_striping_start(cluster->striping,
                          &(pf_striped_access){PF_WRITE, transfer->tag, (double)transfer->bytes,
                                               false, cluster->nodes[node].client, node},
                          &self->keeper, transfer->tag, "task output");
    else
        on_kept(&self->keeper, transfer, outcome);
}

/* An input that the catalogue does not know is taken to be on the source. */
static void fetch(pf_workflow_inputs *self, pf_id id)
{
    const pf_grid *grid = self->grid;
    const pf_task_file *file = pf_task_file_at(self->graph, id);
    arrival *input = &self->arrivals[id];
    pf_did did = pf_did_find(grid->catalog, file->name);
    pf_id known = pf_did_is_file(did) ? did : PF_NONE;
    pf_id origin = known ? pf_present_replica(grid->catalog, known, self->source->rse) : PF_NONE;
    input->is_catalogued = input->is_catalogued || known;
    input->attempts++;
    if (input->is_catalogued && !origin) {
        try_again(self, id, "its source has no copy of it");
        return;
    }
    pf_manager_submit(grid->manager, &(pf_transfer){.client = &self->fetcher,
                                                    .pair = pf_manager_pair(
                                                        grid->manager, self->source,
                                                        self->cluster->nodes[input->node].client),
                                                    .tag = id,
                                                    .origin = origin,
                                                    .file = known,
                                                    .name = file->name,
                                                    .bytes = llround(file->bytes),
                                                    .traffic.activity = "workflow input",
                                                    .earlier_attempts = input->attempts - 1,
                                                    .is_scratch = true});
}

static double fetch_inputs(void *context, double now_s)
{
    pf_workflow_inputs *self = context;
    while (pf_heap_first_key(&self->turns) <= now_s) {
        pf_id id = (pf_id)pf_heap_first_tie(&self->turns);
        pf_heap_remove(&self->turns, &self->arrivals[id].turn);
        fetch(self, id);
    }
    return pf_heap_first_key(&self->turns);
}

/* The catalogue forgets a file with its last replica. */
static void on_source_copy_gone(void *context, pf_id replica)
{
    const pf_workflow_inputs *self = context;
    const pf_catalog *catalog = self->grid->catalog;
    pf_label spare;
    pf_id file = pf_names_find(self->graph->file_names,
                               pf_did_name(catalog, pf_replica_at(catalog, replica)->file, &spare));
    self->arrivals[file].is_catalogued = true;
}

/* The nodes take turns to fetch an input whole. */
void pf_workflow_inputs_start(pf_workflow_inputs *self, double start_s)
{
    const pf_graph *graph = self->graph = self->cluster->setup->graph;
    self->fetcher.ended = on_fetched;
    self->keeper.ended = on_kept;
    self->arrivals = g_new0(arrival, graph->files->len + 1);
    for (pf_id task = 1; task <= graph->tasks->len; task++) {
        const GArray *reads = pf_task_at(graph, task)->reads;
        for (guint i = 0; i < reads->len; i++) {
            pf_id file = g_array_index(reads, pf_file_use, i).file;
            if (pf_task_file_at(graph, file)->writer)
                continue;
            if (!self->arrivals[file].readers)
                self->arrivals[file].readers = pf_ids_new();
            pf_ids_add(self->arrivals[file].readers, task);
        }
    }
    self->fetching =
        pf_actor_spawn(self->grid->engine, "workflow inputs", PF_ACTOR_WORKS, fetch_inputs, self);
    pf_actor_go_late(self->fetching);
    pf_rse_listen(self->source->rse, PF_REPLICA_LOST, on_source_copy_gone, self);
    pf_rse_listen(self->source->rse, PF_REPLICA_REAPING, on_source_copy_gone, self);
    guint turn = 0;
    for (pf_id file = 1; file <= graph->files->len; file++) {
        if (!self->arrivals[file].readers)
            continue;
        self->arrivals[file].node = turn++ % self->cluster->count;
        fetch_at(self, file, start_s);
    }
}

void pf_workflow_inputs_clear(pf_workflow_inputs *self)
{
    for (pf_id id = 1; self->graph && id <= self->graph->files->len; id++)
        g_clear_pointer(&self->arrivals[id].readers, g_array_unref);
    pf_heap_clear(&self->turns);
    g_free(self->first_failure);
    g_free(self->arrivals);
}
