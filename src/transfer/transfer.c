/* The life of one transfer. */
#include "catalog/did.h"

#include "base/containers/list.h"
#include "base/containers/spares.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "storage/cloud/billing.h"
#include "transfer/fts.h"
#include "transfer/staging.h"

#include <math.h>

static pf_spares spares;

static double now_of(const pf_transfer *transfer)
{
    return pf_engine_now(transfer->pair->manager->context.engine);
}

static void count_queued(pf_pair *pair, int64_t change)
{
    pair->queued += change;
    pair->channel->queued += change;
    pf_tally_of(pair->manager, pair->source)->queued[PF_READ] += change;
    pf_tally_of(pair->manager, pair->destination)->queued[PF_WRITE] += change;
}

/* One that waits for tape is not in the pair's queue, whose length the optimizer goes by. */
static void count_waiting(const pf_transfer *transfer, int64_t change)
{
    if (transfer->is_staging)
        pf_stager_count(transfer, change);
    else
        count_queued(transfer->pair, change);
}

static void count_active(pf_pair *pair, int64_t change)
{
    pair->manager->active += change;
    pair->channel->active += change;
    pf_end_tally(pair->manager, pair->source)->active[PF_READ] += change;
    pf_end_tally(pair->manager, pair->destination)->active[PF_WRITE] += change;
}

void pf_transfer_join(pf_transfer *transfer, GQueue *holder)
{
    transfer->holder = holder;
    transfer->member = (GList){.data = transfer};
    pf_list_append(holder, &transfer->member);
}

void pf_transfer_leave(pf_transfer *transfer)
{
    pf_pair *pair = transfer->pair;
    GQueue *holder = transfer->holder;
    if (!holder)
        return;
    pf_list_unlink(holder, &transfer->member);
    pf_heap_remove(&pair->manager->deadlines, &transfer->deadline);
    if (holder == &pair->active)
        count_active(pair, -1);
    else if (holder != &pair->unlimited && holder != &pair->resting)
        count_waiting(transfer, -transfer->count);
    transfer->holder = NULL;
    transfer->is_staging = false;
}

static pf_lane *lane_for(const pf_pair *pair, const pf_traffic_class *traffic)
{
    GPtrArray *lanes = pair->channel->lanes;
    pf_traffic_class key = {0};
    if (pair->manager->fts)
        key = (pf_traffic_class){traffic->vo, traffic->activity,
                                 traffic->priority ? traffic->priority : 3};
    for (size_t i = 0; i < lanes->len; i++) {
        pf_lane *lane = lanes->pdata[i];
        if (lane->traffic.priority == key.priority &&
            g_strcmp0(lane->traffic.activity, key.activity) == 0 &&
            g_strcmp0(lane->traffic.vo, key.vo) == 0)
            return lane;
    }
    g_ptr_array_add(lanes, g_memdup2(&(pf_lane){.traffic = key}, sizeof(pf_lane)));
    return lanes->pdata[lanes->len - 1];
}

static void number(pf_transfer *transfer)
{
    pf_manager *manager = transfer->pair->manager;
    transfer->id = manager->submitted + 1;
    transfer->submitted_s = now_of(transfer);
    transfer->started_s = NAN;
    manager->submitted += transfer->count;
    manager->retried += transfer->earlier_attempts || transfer->retries;
}

void pf_transfer_enqueue(pf_transfer *transfer)
{
    pf_pair *pair = transfer->pair;
    pf_transfer_join(transfer, transfer->skips_queue ? &pair->manager->unqueued
                                                     : &lane_for(pair, &transfer->traffic)->queue);
    count_queued(pair, transfer->count);
    pf_manager_reconsider(pair->channel);
}

static void begin_attempt(pf_transfer *transfer)
{
    if (transfer->pair->stager)
        pf_stager_take(transfer);
    else
        pf_transfer_enqueue(transfer);
}

static pf_transfer *copy_of(const pf_transfer *transfer)
{
    pf_transfer *copy = pf_spares_take(&spares, sizeof *copy);
    *copy = *transfer;
    return copy;
}

pf_transfer *pf_manager_submit(pf_manager *manager, const pf_transfer *request)
{
    g_assert(request->pair->manager == manager);
    pf_transfer *transfer = copy_of(request);
    if (transfer->origin)
        pf_replica_pin(manager->context.catalog, transfer->origin);
    number(transfer);
    begin_attempt(transfer);
    return transfer;
}

static pf_access access_of(const pf_transfer *transfer, pf_direction direction)
{
    return (pf_access){direction, transfer->file ? transfer->file : transfer->stand_in,
                       transfer->bytes};
}

#define LEARNED_ENDS(pair)                                                                         \
    ((pf_learned *const[]){&(pair)->source->learned, &(pair)->destination->learned})

static bool is_learned(const pf_pair *pair)
{
    return pair->source->learned.predictor || pair->destination->learned.predictor;
}

static void end_accesses(pf_transfer *transfer, bool is_complete)
{
    const pf_pair *pair = transfer->pair;
    const pf_access_end how = {transfer->flow_bytes, is_complete, !transfer->replica,
                               transfer->is_scratch};
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        pf_storage *storage = direction == PF_READ ? pair->source : pair->destination;
        pf_access access = access_of(transfer, direction);
        if (storage->type->end)
            storage->type->end(storage, &access, &how);
    }
    if (pair->source->region.text)
        pf_billing_note_egress(pair->manager->context.billing, pair->source, pair->destination,
                               transfer->flow_bytes);
    pair->source->files_read += is_complete;
    pair->source->bytes_read += is_complete ? (double)transfer->bytes : 0;
    transfer->flow_bytes = 0;
}

static void let_go(pf_transfer *transfer, pf_outcome outcome)
{
    pf_pair *pair = transfer->pair;
    pf_catalog *catalog = pair->manager->context.catalog;
    pf_claims_release(transfer, outcome == PF_ARRIVED);
    if (transfer->has_begun) {
        transfer->has_begun = false;
        if (transfer->flow)
            transfer->flow_bytes -= pf_flow_cancel(g_steal_pointer(&transfer->flow));
        end_accesses(transfer, outcome == PF_ARRIVED);
        if (is_learned(pair))
            pf_learned_leave(LEARNED_ENDS(pair));
        if (pair->manager->starting.head)
            g_queue_remove(&pair->manager->starting, transfer);
    }
    if (transfer->has_claimed_space && !transfer->replica)
        pf_rse_stop_expecting(pair->destination->rse, transfer->bytes,
                              outcome == PF_ARRIVED && !transfer->is_scratch);
    else if (transfer->has_claimed_space && outcome != PF_ARRIVED)
        pf_replica_release_space(catalog, transfer->replica);
    transfer->has_claimed_space = false;
    if (transfer->stand_in)
        pf_file_remove(catalog, transfer->stand_in);
    transfer->stand_in = PF_NONE;
    pf_transfer_leave(transfer);
}

static void count_outcome(const pf_transfer *transfer, pf_outcome outcome)
{
    pf_manager *manager = transfer->pair->manager;
    double now_s = now_of(transfer);
    manager->last_outcome_s = now_s;
    manager->outcomes[outcome]++;
    pf_tally_of(manager, transfer->pair->destination)->outcomes[outcome]++;
    if (outcome == PF_ARRIVED) {
        manager->bytes += (long double)transfer->bytes;
        manager->duration_sum_s += now_s - transfer->started_s;
        manager->wait_sum_s += transfer->started_s - transfer->submitted_s;
        manager->last_end_s = now_s;
    }
    const char *state = outcome == PF_ARRIVED     ? "done"
                        : outcome == PF_CANCELLED ? "cancelled"
                                                  : "failed";
    pf_transfer_record_as(transfer, state, now_s, pf_outcome_reason(outcome));
}

void pf_transfer_conclude(pf_transfer *transfer, pf_outcome outcome)
{
    pf_pair *pair = transfer->pair;
    let_go(transfer, outcome);
    count_outcome(transfer, outcome);
    double rest_s =
        pair->manager->fts && !transfer->skips_queue ? pf_fts_note_end(transfer, outcome) : NAN;
    if (!isnan(rest_s)) {
        transfer->retries++;
        number(transfer);
        pf_transfer_join(transfer, &pair->resting);
        pf_heap_set(&pair->manager->deadlines, &transfer->deadline, now_of(transfer) + rest_s,
                    (uint64_t)transfer->id);
    } else {
        if (transfer->origin)
            pf_replica_unpin(pair->manager->context.catalog, transfer->origin);
        if (outcome != PF_CANCELLED)
            transfer->client->ended(transfer->client, transfer, outcome);
        pf_spares_give(&spares, transfer);
    }
    pf_manager_reconsider(pair->channel);
}

void pf_manager_cancel(pf_transfer *transfer)
{
    pf_transfer_conclude(transfer, PF_CANCELLED);
}

void pf_transfer_reach_deadline(pf_transfer *transfer)
{
    if (transfer->is_staging) {
        pf_stager_poll(transfer);
    } else if (transfer->holder == &transfer->pair->resting) {
        pf_transfer_leave(transfer);
        begin_attempt(transfer);
    } else {
        pf_transfer_conclude(transfer,
                             pf_transfer_has_lost_source(transfer) ? PF_SOURCE_LOST : PF_TIMED_OUT);
    }
}

static void on_last_byte(void *context)
{
    pf_transfer *transfer = context;
    transfer->flow = NULL;
    pf_transfer_conclude(transfer, transfer->is_doomed ? PF_BROKEN : PF_ARRIVED);
}

static bool knows_places(const pf_storage *storage)
{
    return storage->type->buffering || storage->type->delay_s;
}

/* PF_ARRIVED if nothing keeps it from starting. */
static pf_outcome admit(pf_transfer *transfer)
{
    const pf_pair *pair = transfer->pair;
    pf_catalog *catalog = pair->manager->context.catalog;
    if (pair->manager->fts && now_of(transfer) - pf_transfer_queued_since(transfer) >
                                  pair->manager->fts->config->max_wait_s)
        return PF_EXPIRED;
    pf_outcome refusal = pf_transfer_refusal(transfer);
    if (refusal != PF_ARRIVED)
        return refusal;
    if (!pf_claims_hold(transfer))
        return PF_EVICTED;
    if (pf_path_obstacle(pair->path)) {
        pair->manager->has_met_outage = true;
        if (pair->manager->fails_in_outages)
            return PF_OUTAGE;
    }
    if (transfer->replica) {
        transfer->has_claimed_space = !pf_replica_at(catalog, transfer->replica)->takes_space;
        return pf_replica_claim_space(catalog, transfer->replica) ? PF_ARRIVED : PF_NO_SPACE;
    }
    if (knows_places(pair->source) || knows_places(pair->destination))
        transfer->stand_in = pf_file_add_stand_in(catalog, transfer->bytes);
    transfer->has_claimed_space = pf_rse_expect(catalog, pair->destination->rse, transfer->bytes);
    return transfer->has_claimed_space ? PF_ARRIVED : PF_NO_SPACE;
}

static double begin_access(pf_storage *storage, pf_direction direction, const pf_transfer *transfer)
{
    pf_access access = access_of(transfer, direction);
    return storage->type->begin(storage, &access);
}

static double access_delay_s(pf_storage *storage, pf_direction direction,
                             const pf_transfer *transfer)
{
    pf_access access = access_of(transfer, direction);
    return storage->type->delay_s ? storage->type->delay_s(storage, &access) : 0;
}

void pf_transfer_start_flow(pf_transfer *transfer)
{
    pf_pair *pair = transfer->pair;
    double cap = transfer->current_cap;
    pf_learned_time learned = {0};
    if (is_learned(pair))
        learned = pf_learned_predict(LEARNED_ENDS(pair), transfer->bytes, &transfer->usage);
    /* A learned time was measured with the latency in it. */
    double moving_s =
        learned.least_s > 0 ? learned.least_s - learned.added_s - pf_path_latency(pair->path) : 0;
    if (moving_s > 0 && transfer->bytes)
        cap = fmin(cap, (double)transfer->bytes / moving_s);
    else if (moving_s > 0)
        learned.added_s += moving_s;
    /* One that is to fail does so at a random point of the file. */
    double chance = pf_path_failure_chance(pair->path);
    transfer->is_doomed = chance > 0 && pf_random_uniform(&pair->random) < chance;
    double share = transfer->is_doomed ? pf_random_uniform(&pair->random) : 1;
    transfer->flow_bytes = floor(share * (double)transfer->bytes);
    double wait_s = transfer->wait_s + learned.added_s +
                    pf_distribution_draw(&pair->source->access_latency, &pair->source->latencies) +
                    access_delay_s(pair->source, PF_READ, transfer) +
                    access_delay_s(pair->destination, PF_WRITE, transfer);
    transfer->flow = pf_flow_start(
        pair->path, &(pf_flow_terms){transfer->flow_bytes, cap, wait_s, transfer->traffic.activity},
        on_last_byte, transfer);
}

void pf_transfer_begin(pf_transfer *transfer)
{
    pf_pair *pair = transfer->pair;
    transfer->has_begun = true;
    pair->destination->peak_bytes =
        MAX(pair->destination->peak_bytes, pair->destination->rse->used_bytes);
    double read_cap = begin_access(pair->source, PF_READ, transfer);
    double write_cap = begin_access(pair->destination, PF_WRITE, transfer);
    transfer->current_cap = fmin(transfer->rate_cap, fmin(read_cap, write_cap));
    if (is_learned(pair)) {
        pair->bare_transfers += !transfer->has_learned_waits;
        pf_learned_enter(LEARNED_ENDS(pair), transfer->bytes, now_of(transfer));
        g_queue_push_tail(&pair->manager->starting, transfer);
    } else {
        pf_transfer_start_flow(transfer);
    }
}

static void start(pf_transfer *transfer)
{
    pf_pair *pair = transfer->pair;
    pf_manager *manager = pair->manager;
    transfer->started_s = now_of(transfer);
    pf_outcome refusal = admit(transfer);
    if (refusal != PF_ARRIVED) {
        pf_transfer_conclude(transfer, refusal);
        return;
    }
    pf_transfer_join(transfer, transfer->skips_queue ? &pair->unlimited : &pair->active);
    if (!transfer->skips_queue) {
        count_active(pair, 1);
        if (manager->fts)
            pf_heap_set(&manager->deadlines, &transfer->deadline,
                        transfer->started_s + pf_fts_timeout(manager->fts, transfer->bytes),
                        (uint64_t)transfer->id);
    }
    if (pair->destination->type->buffering)
        pf_claim_room(transfer);
    else
        pf_transfer_begin(transfer);
}

static void describe(pf_transfer *transfer)
{
    if (transfer->client->describe && !transfer->is_described)
        transfer->client->describe(transfer->client, transfer);
    transfer->is_described = true;
}

pf_transfer pf_batch_split(pf_transfer *batch)
{
    pf_transfer first = *batch;
    first.count = 1;
    first.holder = NULL;
    batch->count--;
    batch->id++;
    first.is_staging = false;
    describe(&first);
    return first;
}

pf_transfer *pf_transfer_take_first(GQueue *queue)
{
    pf_transfer *batch = queue->head->data;
    if (batch->count > 1) {
        count_waiting(batch, -1);
        const pf_transfer first = pf_batch_split(batch);
        return copy_of(&first);
    }
    /* A single file keeps its address, which its client may hold. */
    pf_transfer_leave(batch);
    pf_catalog_fetch_ahead(batch->pair->manager->context.catalog, batch->file, batch->replica);
    pf_catalog_fetch_ahead(batch->pair->manager->context.catalog, PF_NONE, batch->origin);
    __builtin_prefetch(batch->client);
    describe(batch);
    return batch;
}

void pf_transfer_start_first(GQueue *queue)
{
    start(pf_transfer_take_first(queue));
}

void pf_transfers_free(GQueue *queue)
{
    while (queue->head) {
        pf_transfer *transfer = g_queue_pop_head_link(queue)->data;
        pf_claims_release(transfer, false);
        g_free(transfer);
    }
}
