/* The pairs, and the actor that fills their slots. */
#include "transfer/fts/fts.h"
#include "transfer/staging.h"

#include <math.h>

/* A batch that fails file after file takes no simulated time, and must not block an interrupt. */
enum { STARTS_A_STEP = 10000 };

static double next_step(const pf_manager *manager)
{
    if (manager->unqueued.head || manager->starting.head || manager->cut.head ||
        manager->has_losses || (manager->due.head && !manager->fts))
        return 0;
    return fmin(fmin(pf_heap_first_key(&manager->deadlines), pf_heap_first_key(&manager->waits)),
                manager->due.head ? pf_fts_next_pass(manager->fts) : INFINITY);
}

void pf_channel_blame(pf_channel *channel)
{
    pf_holdup *limit = channel->active >= channel->slots  ? &channel->holdup
                       : channel->link && channel->queued ? pf_fts_limit_of(channel)
                                                          : NULL;
    if (limit || channel->blame.holdup)
        pf_blame_set(&channel->blame, limit, channel->queued,
                     pf_manager_now(channel->first->manager));
}

void pf_manager_reconsider(pf_channel *channel)
{
    pf_manager *manager = channel->first->manager;
    if (!channel->is_due && channel->queued && channel->active < channel->slots) {
        channel->is_due = true;
        pf_list_append(&manager->due, &channel->due_link);
    }
    pf_channel_blame(channel);
    if (manager->fts)
        pf_fts_note_change(channel);
    pf_actor_reschedule(manager->actor, next_step(manager));
}

static void on_blocked(void *context)
{
    pf_pair *pair = context;
    if (pair->is_cut || !(pair->active.head || pair->unlimited.head))
        return;
    pair->manager->has_met_outage = true;
    if (!pair->manager->fails_in_outages)
        return;
    pair->is_cut = true;
    g_queue_push_tail(&pair->manager->cut, pair);
    pf_actor_wake(pair->manager->actor);
}

static void fail_cut_transfers(pf_pair *pair)
{
    pair->is_cut = false;
    while (pf_path_obstacle(pair->path) && (pair->active.head || pair->unlimited.head))
        pf_passage_conclude((pair->active.head ? pair->active.head : pair->unlimited.head)->data,
                            PF_OUTAGE);
}

static void fill_slots_in_order(pf_manager *manager)
{
    for (int starts = 0; manager->due.head && starts < STARTS_A_STEP; starts++) {
        pf_channel *channel = manager->due.head->data;
        pf_lane *lane = channel->lanes->len ? channel->lanes->pdata[0] : NULL;
        if (lane && lane->queue.head && channel->active < channel->slots) {
            pf_passage_start_first(&lane->queue);
        } else {
            channel->is_due = false;
            pf_channel_blame(channel);
            pf_list_take(&manager->due);
        }
    }
}

static double step(void *context, double now_s)
{
    pf_manager *manager = context;
    if (manager->has_losses)
        pf_manager_doom_readers(manager);
    while (manager->cut.head)
        fail_cut_transfers(g_queue_pop_head(&manager->cut));
    while (pf_heap_first_key(&manager->deadlines) <= now_s)
        pf_passage_reach_deadline(
            PF_CONTAINER(pf_heap_first(&manager->deadlines), pf_passage, deadline));
    while (pf_heap_first_key(&manager->waits) <= now_s)
        pf_passage_resume(PF_CONTAINER(pf_heap_first(&manager->waits), pf_passage, wait));
    while (manager->unqueued.head) {
        pf_pair *pair = ((pf_passage *)manager->unqueued.head->data)->transfer.pair;
        pf_passage_start_first(&manager->unqueued);
        pf_channel_blame(pair->channel);
    }
    if (!manager->fts)
        fill_slots_in_order(manager);
    else if (manager->due.head && pf_fts_next_pass(manager->fts) <= now_s)
        pf_fts_schedule(manager->fts);
    while (manager->starting.head)
        pf_passage_start_flow(g_queue_pop_head(&manager->starting));
    pf_actor_reschedule(manager->actor, next_step(manager));
    return INFINITY;
}

static void free_lane(void *lane)
{
    pf_passages_free(&((pf_lane *)lane)->queue);
    g_free(lane);
}

static void free_pair(void *memory)
{
    pf_pair *pair = memory;
    pf_passages_free(&pair->active);
    pf_passages_free(&pair->unlimited);
    pf_passages_free(&pair->resting);
    pf_fts_link_free(pair->own.link);
    g_free(pair);
}

pf_manager *pf_manager_new(const pf_grid *grid, const pf_section *config, const pf_section *fts)
{
    const pf_manager_config *settings = config->values;
    pf_manager *manager = g_new(pf_manager, 1);
    *manager = (pf_manager){.grid = grid,
                            .config = config,
                            .settings = settings,
                            .fts_config = fts,
                            .fails_in_outages = settings->on_outage == PF_OUTAGE_AUTO
                                                    ? fts->values != NULL
                                                    : settings->on_outage == PF_OUTAGE_FAIL,
                            .pairs_by_ends = g_hash_table_new(NULL, NULL),
                            .shared_channels = g_hash_table_new(NULL, NULL),
                            .pairs = g_ptr_array_new_with_free_func(free_pair),
                            .stagers = g_ptr_array_new_with_free_func(g_free),
                            .tallies = g_array_new(FALSE, TRUE, sizeof(pf_storage_tally)),
                            .last_end_s = NAN};
    manager->actor =
        pf_actor_spawn(grid->engine, "transfer manager", PF_ACTOR_WORKS, step, manager);
    pf_actor_go_late(manager->actor);
    pf_catalog_listen(grid->catalog, PF_REPLICA_LOST, pf_manager_on_lost, manager);
    if (fts->values)
        manager->fts = pf_fts_new(manager, fts->values);
    return manager;
}

void pf_manager_free(pf_manager *manager)
{
    pf_passages_free(&manager->unqueued);
    pf_passages_free(&manager->delayed);
    pf_passages_free(&manager->checking);
    pf_spares_clear(&manager->spares);
    g_queue_clear(&manager->starting);
    g_queue_clear(&manager->cut);
    g_hash_table_unref(manager->pairs_by_ends);
    for (guint i = 0; i < manager->stagers->len; i++)
        pf_stager_clear(manager->stagers->pdata[i]);
    /* A channel's queues hold the transfers of all its pairs. */
    for (guint i = 0; i < manager->pairs->len; i++)
        g_clear_pointer(&((pf_pair *)manager->pairs->pdata[i])->own.lanes, g_ptr_array_unref);
    g_ptr_array_unref(manager->pairs);
    g_hash_table_unref(manager->shared_channels);
    g_clear_pointer(&manager->losses, g_hash_table_unref);
    g_ptr_array_unref(manager->stagers);
    pf_fts_free(manager->fts);
    pf_heap_clear(&manager->deadlines);
    pf_heap_clear(&manager->waits);
    for (guint i = 0; i < manager->tallies->len; i++)
        g_free(g_array_index(manager->tallies, pf_storage_tally, i).holdups);
    g_array_unref(manager->tallies);
    g_free(manager);
}

static void *key_of(const pf_storage *source, const pf_storage *destination)
{
    return GUINT_TO_POINTER(source->rse->id << 16 | destination->rse->id);
}

static void join_channel(pf_manager *manager, pf_pair *pair)
{
    bool may_share = manager->fts && (pair->source->endpoint || pair->destination->endpoint);
    void *key = key_of(pf_end_of(manager, pair->source), pf_end_of(manager, pair->destination));
    pair->channel = may_share ? g_hash_table_lookup(manager->shared_channels, key) : NULL;
    if (pair->channel) {
        pair->next = pair->channel->first->next;
        pair->channel->first->next = pair;
        return;
    }
    pair->channel = &pair->own;
    pair->own = (pf_channel){.first = pair,
                             .slots = pf_pair_configured_slots(pair),
                             .lanes = g_ptr_array_new_with_free_func(free_lane),
                             .due_link.data = pair->channel};
    if (may_share)
        g_hash_table_insert(manager->shared_channels, key, pair->channel);
    if (manager->fts)
        pf_fts_add_link(pair->channel);
}

static pf_pair *add_pair(pf_manager *manager, pf_storage *source, pf_storage *destination)
{
    pf_resource *ends[5] = {source->ports[PF_READ], destination->ports[PF_WRITE]};
    ends[2] = source->devices[PF_READ];
    ends[ends[2] ? 3 : 2] = destination->devices[PF_WRITE];
    pf_path *path = pf_network_path(manager->grid->network, source->host, destination->host, ends);
    if (!path)
        return NULL;
    pf_pair *pair = g_new(pf_pair, 1);
    *pair = (pf_pair){
        .manager = manager,
        .source = source,
        .destination = destination,
        .path = path,
        .stager = source->type->buffering ? pf_stager_for(manager, source) : NULL,
        .random = pf_random_stream(manager->grid->seed, source->rse->name, destination->rse->name)};
    join_channel(manager, pair);
    pf_path_watch(path, on_blocked, pair);
    g_ptr_array_add(manager->pairs, pair);
    g_array_set_size(manager->tallies, manager->grid->catalog->rses->len);
    return pair;
}

pf_pair *pf_manager_pair(pf_manager *manager, pf_storage *source, pf_storage *destination)
{
    void *key = key_of(source, destination);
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
                where, pf_platform_source(manager->grid->platform)->name, source->host->name,
                destination->host->name);
    return pair;
}

double pf_pair_equal_share(const pf_pair *pair)
{
    double now_s = pf_manager_now(pair->manager);
    return fmin(pf_path_equal_share(pair->path),
                fmin(pf_learned_rate(&pair->source->learned, false, now_s),
                     pf_learned_rate(&pair->destination->learned, true, now_s)));
}

double pf_pair_link_rate(const pf_pair *pair)
{
    return pf_path_link_rate(pair->path);
}

double pf_pair_latency(const pf_pair *pair)
{
    return pf_path_latency(pair->path);
}

int64_t pf_pair_slots(const pf_pair *pair)
{
    return pair->channel->slots;
}

void pf_pair_add_failure_chance(pf_pair *pair, double chance)
{
    pair->failure_chance = 1 - (1 - pair->failure_chance) * (1 - chance);
}

bool pf_pair_was_used(const pf_pair *pair)
{
    return pair->was_used;
}

void pf_pair_set_slots(pf_pair *pair, int64_t slots)
{
    pf_channel *channel = pair->channel;
    channel->slots = slots;
    if (channel->link)
        channel->link->range.min = channel->link->range.max = slots;
    pf_manager_reconsider(channel);
}

bool pf_manager_binds_files(pf_manager *manager)
{
    manager->has_met_pipelines = true;
    return manager->settings->pipelines_bind;
}

int64_t pf_manager_ended(const pf_manager *manager)
{
    int64_t ended = 0;
    for (int outcome = 0; outcome < PF_OUTCOMES; outcome++)
        ended += manager->outcomes[outcome];
    return ended;
}

double pf_manager_idle_since(const pf_manager *manager)
{
    return pf_manager_ended(manager) < manager->submitted ? INFINITY : manager->last_outcome_s;
}

/* An element has a tally from its first pair on. */
static const pf_storage_tally *tally_or_none(const pf_manager *manager, const pf_storage *storage)
{
    static const pf_storage_tally none;
    return storage->rse->id < manager->tallies->len ? pf_tally_of(manager, storage) : &none;
}

int64_t pf_manager_queued_for(const pf_manager *manager, const pf_storage *destination)
{
    return tally_or_none(manager, destination)->queued[PF_WRITE];
}

int64_t pf_manager_unasked(const pf_manager *manager, const pf_storage *source)
{
    return tally_or_none(manager, source)->unasked;
}

int64_t pf_manager_load_on(const pf_manager *manager, const pf_storage *source)
{
    const pf_storage_tally *tally = tally_or_none(manager, source);
    return tally->queued[PF_READ] + tally->staging + source->ports[PF_READ]->flows;
}
