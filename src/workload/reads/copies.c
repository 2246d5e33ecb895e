/* Traffic of files that are in the catalogue already, as GACS generates it. */
#include "base/note.h"
#include "catalog/replica.h"
#include "workload/arrivals.h"
#include "workload/reads/file_pool.h"

typedef struct options {
    pf_arrivals_config arrivals;
    pf_distribution batch;
    pf_setting source;
    pf_setting destination;
} options;

typedef struct generator {
    pf_client client;
    pf_workload *workload;
    pf_pair *pair;
    pf_id destination;
    pf_arrivals arrivals;
    pf_file_pool *pool;
    int64_t skipped;
} generator;

static const pf_option option_rows[] = {
    {PF_KEY(options, source, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "Each copy is of a random file here."},
    {PF_KEY(options, destination, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "Files that this has are passed over. A copy is deleted when it has arrived."},
    PF_ARRIVAL_KEYS("copies"),
    PF_BATCH_KEY(options, "Copies"),
    {0}};

static void ended(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_workload *workload = PF_CONTAINER(client, generator, client)->workload;
    pf_workload_count(workload, transfer, outcome);
}

static bool is_there(const void *context, pf_id file)
{
    const generator *self = context;
    return pf_replica_find(self->workload->grid->catalog, file, self->destination);
}

static double step(void *context, double now_s)
{
    enum { MOST_A_STEP = 100000 };
    generator *self = context;
    const pf_grid *grid = self->workload->grid;
    for (int64_t left = pf_arrivals_take(&self->arrivals, now_s, MOST_A_STEP); left; left--) {
        bool is_avoided = false;
        pf_id replica = pf_file_pool_draw(self->pool, is_there, self, &is_avoided);
        if (!replica || is_avoided) {
            self->skipped += left;
            break;
        }
        pf_id file = pf_replica_at(grid->catalog, replica)->file;
        pf_manager_submit(grid->manager,
                          &(pf_transfer){.client = &self->client,
                                         .pair = self->pair,
                                         .origin = replica,
                                         .file = file,
                                         .bytes = pf_file_at(grid->catalog, file)->bytes,
                                         .is_scratch = true});
    }
    return self->arrivals.next_s;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    pf_storage *source = pf_storages_find(grid->storages, given->source.text);
    pf_storage *destination = pf_storages_find(grid->storages, given->destination.text);
    size_t before = err->count;
    generator *self = workload->state = g_new(generator, 1);
    *self =
        (generator){.client.ended = ended,
                    .workload = workload,
                    .pair = pf_workload_pair(workload, &given->source, &given->destination, err),
                    .destination = destination->rse->id,
                    .pool = pf_file_pool_new(grid->catalog, source->rse->id, NULL,
                                             pf_workload_random(workload, "choice"))};
    workload->expected_transfers = pf_arrivals_open(&self->arrivals, workload, &given->batch, err);
    /* So that it finds the files of workloads that start with it. */
    pf_actor_go_late(pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self));
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    pf_file_pool_free(((generator *)workload->state)->pool);
    g_free(workload->state);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    int64_t skipped = ((const generator *)workload->state)->skipped;
    if (skipped)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: %" G_GINT64_FORMAT
                " copies were skipped, since the source had no file that the destination lacked",
                workload->where, skipped);
}

const pf_workload_type pf_copies_workload = {
    .table = {.name = "copies",
              .help = "Copies random files of one storage element to another, without rules.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
