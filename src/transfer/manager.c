#include "transfer/pair.h"

#include <math.h>

/* A batch that fails file after file takes no simulated time, and must not block an interrupt. */
enum { STARTS_A_STEP = 10000 };

static void mark_due(pf_pair *pair)
{
    if (pair->is_due || !pair->queued || pair->active.length >= pair->slots)
        return;
    pair->is_due = true;
    g_queue_push_tail(&pair->manager->due, pair);
    pf_actor_wake(pair->manager->actor);
}

static void count_queued(pf_pair *pair, int64_t change)
{
    pair->queued += change;
    pf_tally_of(pair->manager, pair->destination)->queued += change;
}

static void conclude(pf_transfer *transfer, pf_outcome outcome)
{
    pf_manager *manager = transfer->pair->manager;
    double now_s = pf_engine_now(manager->context.engine);
    manager->outcomes[outcome]++;
    pf_tally_of(manager, transfer->pair->destination)->outcomes[outcome]++;
    if (outcome == PF_ARRIVED) {
        manager->bytes += (long double)transfer->bytes;
        manager->duration_sum_s += now_s - transfer->started_s;
        manager->wait_sum_s += transfer->started_s - transfer->submitted_s;
        manager->last_end_s = now_s;
    }
    pf_transfer_record_as(transfer, outcome == PF_ARRIVED ? "done" : "failed", now_s,
                          pf_outcome_reason(outcome));
    transfer->client->ended(transfer->client, transfer, outcome);
    pf_catalog_remove_file(manager->context.catalog, transfer->file,
                           outcome == PF_ARRIVED && !transfer->is_scratch);
    g_free(transfer);
}

static double begin_access(pf_storage *storage, pf_direction direction, const pf_transfer *transfer)
{
    return storage->type->begin(storage, &(pf_access){direction, transfer->file, transfer->bytes});
}

static void end_access(pf_storage *storage, pf_direction direction, const pf_transfer *transfer)
{
    if (storage->type->end)
        storage->type->end(storage, &(pf_access){direction, transfer->file, transfer->bytes}, true);
}

static void on_arrival(void *context)
{
    pf_transfer *transfer = context;
    pf_pair *pair = transfer->pair;
    end_access(pair->source, PF_READ, transfer);
    end_access(pair->destination, PF_WRITE, transfer);
    g_queue_unlink(&pair->active, &transfer->member);
    conclude(transfer, PF_ARRIVED);
    mark_due(pair);
}

static void start(pf_transfer *transfer, double now_s)
{
    pf_pair *pair = transfer->pair;
    pf_catalog *catalog = pair->manager->context.catalog;
    transfer->started_s = now_s;
    transfer->file = pf_catalog_add_file(catalog, transfer->bytes);
    if (!pf_catalog_claim_space(
            catalog, pf_catalog_add_replica(catalog, transfer->file, pair->destination->rse->id))) {
        conclude(transfer, PF_NO_SPACE);
        return;
    }
    double read_cap = begin_access(pair->source, PF_READ, transfer);
    double write_cap = begin_access(pair->destination, PF_WRITE, transfer);
    transfer->member = (GList){.data = transfer};
    g_queue_push_tail_link(&pair->active, &transfer->member);
    transfer->flow =
        pf_flow_start(pair->path, (double)transfer->bytes,
                      fmin(transfer->rate_cap, fmin(read_cap, write_cap)), on_arrival, transfer);
}

pf_transfer pf_batch_split(pf_transfer *batch)
{
    pf_transfer first = *batch;
    first.count = 1;
    batch->count--;
    batch->id++;
    if (first.client->describe)
        first.client->describe(first.client, &first);
    return first;
}

static pf_transfer *take_first(GQueue *queue)
{
    pf_transfer *batch = queue->head->data;
    count_queued(batch->pair, -1);
    pf_transfer first = pf_batch_split(batch);
    if (batch->count)
        return g_memdup2(&first, sizeof first);
    g_queue_pop_head_link(queue);
    *batch = first;
    return batch;
}

static double step(void *context, double now_s)
{
    pf_manager *manager = context;
    while (manager->unqueued.head)
        start(take_first(&manager->unqueued), now_s);
    for (int starts = 0; manager->due.head; starts++) {
        pf_pair *pair = manager->due.head->data;
        if (starts == STARTS_A_STEP)
            return now_s;
        if (pair->queue.head && pair->active.length < pair->slots) {
            start(take_first(&pair->queue), now_s);
        } else {
            pair->is_due = false;
            g_queue_pop_head(&manager->due);
        }
    }
    return INFINITY;
}

static void free_transfers(GQueue *queue)
{
    while (queue->head)
        g_free(g_queue_pop_head_link(queue)->data);
}

static void free_pair(void *pair)
{
    free_transfers(&((pf_pair *)pair)->queue);
    free_transfers(&((pf_pair *)pair)->active);
    g_free(pair);
}

pf_manager *pf_manager_new(const pf_manager_context *context, const pf_section *config)
{
    pf_manager *manager = g_new(pf_manager, 1);
    *manager = (pf_manager){.context = *context,
                            .config = config,
                            .pairs_by_ends = g_hash_table_new(NULL, NULL),
                            .pairs = g_ptr_array_new_with_free_func(free_pair),
                            .tallies = g_array_new(FALSE, TRUE, sizeof(pf_storage_tally)),
                            .last_end_s = NAN};
    manager->actor =
        pf_actor_spawn(context->engine, "transfer manager", PF_ACTOR_WORKS, step, manager);
    return manager;
}

void pf_manager_free(pf_manager *manager)
{
    if (!manager)
        return;
    free_transfers(&manager->unqueued);
    g_queue_clear(&manager->due);
    g_hash_table_unref(manager->pairs_by_ends);
    g_ptr_array_unref(manager->pairs);
    g_array_unref(manager->tallies);
    g_free(manager);
}

static pf_pair *add_pair(pf_manager *manager, pf_storage *source, pf_storage *destination)
{
    pf_resource *ends[5] = {source->ports[PF_READ], destination->ports[PF_WRITE]};
    ends[2] = source->devices[PF_READ];
    ends[ends[2] ? 3 : 2] = destination->devices[PF_WRITE];
    pf_path *path =
        pf_network_path(manager->context.network, source->host, destination->host, ends);
    if (!path)
        return NULL;
    pf_pair *pair = g_new(pf_pair, 1);
    *pair = (pf_pair){
        .manager = manager,
        .source = source,
        .destination = destination,
        .path = path,
        .slots = pf_pair_slots(manager->config, source->rse->name, destination->rse->name)};
    g_ptr_array_add(manager->pairs, pair);
    g_array_set_size(manager->tallies, manager->context.catalog->rses->len);
    return pair;
}

pf_pair *pf_manager_pair(pf_manager *manager, pf_storage *source, pf_storage *destination)
{
    void *key = GUINT_TO_POINTER(source->rse->id << 16 | destination->rse->id);
    void *pair = NULL;
    if (!g_hash_table_lookup_extended(manager->pairs_by_ends, key, NULL, &pair)) {
        pair = add_pair(manager, source, destination);
        g_hash_table_insert(manager->pairs_by_ends, key, pair);
    }
    return pair;
}

pf_pair *pf_manager_require_pair(pf_manager *manager, pf_storage *source, pf_storage *destination,
                                 const char *where, pf_error *err)
{
    pf_pair *pair = pf_manager_pair(manager, source, destination);
    if (!pair)
        pf_fail(err,
                "%s: %s has no route from the host \"%s\" to \"%s\"; add one, or use other storage "
                "elements",
                where, pf_platform_source(manager->context.platform)->name, source->host->name,
                destination->host->name);
    return pair;
}

void pf_manager_submit(pf_manager *manager, const pf_transfer *request)
{
    pf_transfer *transfer = g_memdup2(request, sizeof *request);
    transfer->id = manager->submitted + 1;
    transfer->submitted_s = pf_engine_now(manager->context.engine);
    transfer->started_s = NAN;
    transfer->member = (GList){.data = transfer};
    manager->submitted += transfer->count;
    count_queued(transfer->pair, transfer->count);
    if (transfer->skips_queue) {
        g_queue_push_tail_link(&manager->unqueued, &transfer->member);
        pf_actor_wake(manager->actor);
    } else {
        g_queue_push_tail_link(&transfer->pair->queue, &transfer->member);
        mark_due(transfer->pair);
    }
}

int64_t pf_manager_ended(const pf_manager *manager)
{
    int64_t ended = 0;
    for (int outcome = 0; outcome < PF_OUTCOMES; outcome++)
        ended += manager->outcomes[outcome];
    return ended;
}

int64_t pf_manager_queued_for(const pf_manager *manager, const pf_storage *destination)
{
    return destination->rse->id < manager->tallies->len ? pf_tally_of(manager, destination)->queued
                                                        : 0;
}
