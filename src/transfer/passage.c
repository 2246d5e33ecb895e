/* The life of one transfer. */
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "storage/availability.h"
#include "storage/cloud/billing.h"
#include "transfer/correction.h"
#include "transfer/fts/fts.h"
#include "transfer/staging.h"

#include <math.h>

/* While a pair has this many files waiting, the rest of a batch shares one learned wait. */
enum { MOST_OWN_WAITS = 100000 };

static bool is_learned(const pf_pair *pair)
{
    return pair->source->learned.predictor || pair->destination->learned.predictor;
}

/* One that waits for tape or for a model is not in its channel's queue, whose length the optimizer
 * goes by. */
static void count_waiting(const pf_passage *passage, int64_t change)
{
    pf_pair *pair = passage->transfer.pair;
    if (passage->is_staging) {
        pf_stager_count(passage, change);
        return;
    }
    pair->queued += change;
    pair->channel->queued += passage->holder == &pair->manager->delayed ? 0 : change;
    pf_tally_of(pair->manager, pair->source)->queued[PF_READ] += change;
    pf_tally_of(pair->manager, pair->destination)->queued[PF_WRITE] += change;
}

static void count_active(pf_pair *pair, int64_t change)
{
    pair->manager->active += change;
    pair->channel->active += change;
    pf_end_tally(pair->manager, pair->source)->active[PF_READ] += change;
    pf_end_tally(pair->manager, pair->destination)->active[PF_WRITE] += change;
}

void pf_passage_join(pf_passage *passage, GQueue *holder)
{
    passage->holder = holder;
    passage->member = (GList){.data = passage};
    pf_list_append(holder, &passage->member);
}

void pf_passage_leave(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    GQueue *holder = passage->holder;
    if (!holder)
        return;
    pf_list_unlink(holder, &passage->member);
    pf_heap_remove(&pair->manager->deadlines, &passage->deadline);
    bool is_checking = holder == &pair->manager->checking;
    pair->checking -= is_checking;
    if (holder == &pair->active || (is_checking && !passage->transfer.skips_queue))
        count_active(pair, -1);
    else if (!is_checking && holder != &pair->unlimited && holder != &pair->resting)
        count_waiting(passage, -passage->transfer.count);
    passage->holder = NULL;
    passage->is_staging = false;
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

static void number(pf_passage *passage)
{
    pf_manager *manager = passage->transfer.pair->manager;
    passage->id = manager->submitted + 1;
    passage->submitted_s = pf_passage_now(passage);
    passage->transfer.started_s = passage->transfer.set_up_s = passage->transfer.moved_s = NAN;
    manager->submitted += passage->transfer.count;
    manager->retried += passage->transfer.earlier_attempts || passage->retries;
}

void pf_passage_enqueue(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    if (is_learned(pair) && pf_phase_holds(passage))
        pf_passage_join(passage, &pair->manager->delayed);
    else if (passage->transfer.skips_queue)
        pf_passage_join(passage, &pair->manager->unqueued);
    else
        pf_passage_join(passage, &lane_for(pair, &passage->transfer.traffic)->queue);
    count_waiting(passage, passage->transfer.count);
    pf_manager_reconsider(pair->channel);
}

static void send_off(pf_passage *passage)
{
    if (passage->transfer.pair->stager)
        pf_stager_take(passage);
    else
        pf_passage_enqueue(passage);
}

static pf_passage *copy_of(const pf_passage *passage)
{
    pf_passage *copy = pf_spares_take(&passage->transfer.pair->manager->spares, sizeof *copy);
    *copy = *passage;
    return copy;
}

static void describe(pf_passage *passage)
{
    if (passage->transfer.client->describe && !passage->is_described)
        passage->transfer.client->describe(passage->transfer.client, &passage->transfer);
    passage->is_described = true;
}

/* A learned wait goes by the file's size and by those ahead of it, so a batch is taken apart. */
static void begin_waits(pf_passage *batch, pf_phase phase)
{
    const pf_pair *pair = batch->transfer.pair;
    while (batch->transfer.count > 1) {
        const pf_passage split = pf_batch_split(batch);
        pf_passage *first = copy_of(&split);
        pf_phase_begin_wait(first, phase);
        batch->ready_s = first->ready_s;
        send_off(first);
        if (pair->queued + pair->staging >= MOST_OWN_WAITS)
            return;
    }
    describe(batch);
    pf_phase_begin_wait(batch, phase);
}

static void begin_attempt(pf_passage *passage)
{
    pf_phase phase =
        is_learned(passage->transfer.pair) ? pf_phase_before_start(passage) : PF_NO_PHASE;
    passage->ready_s = 0;
    if (phase != PF_NO_PHASE)
        begin_waits(passage, phase);
    send_off(passage);
}

static pf_trace_type type_between(const pf_storage *source, const pf_storage *destination)
{
    if (source->is_client == destination->is_client)
        return PF_TRACE_TRANSFER;
    return destination->is_client ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD;
}

pf_passage *pf_manager_submit(pf_manager *manager, const pf_transfer *request)
{
    g_assert(request->pair->manager == manager);
    pf_passage *passage = pf_spares_take(&manager->spares, sizeof *passage);
    *passage = (pf_passage){.transfer = *request, .phase = PF_NO_PHASE};
    passage->transfer.count = MAX(request->count, 1);
    passage->transfer.rate_cap = request->rate_cap > 0 ? request->rate_cap : INFINITY;
    if (request->usage.type == PF_TRACE_UNTYPED)
        passage->transfer.usage.type =
            type_between(request->pair->source, request->pair->destination);
    if (passage->transfer.origin)
        pf_replica_pin(manager->grid->catalog, passage->transfer.origin);
    number(passage);
    begin_attempt(passage);
    return passage;
}

static pf_access access_of(const pf_passage *passage, pf_direction direction)
{
    return (pf_access){direction,
                       passage->transfer.file ? passage->transfer.file : passage->stand_in,
                       passage->transfer.bytes};
}

static void end_accesses(pf_passage *passage, bool is_complete)
{
    const pf_pair *pair = passage->transfer.pair;
    const pf_access_end how = {passage->flow_bytes, is_complete, !passage->transfer.replica,
                               passage->transfer.is_scratch};
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        pf_storage *storage = pf_pair_end(pair, direction);
        pf_access access = access_of(passage, direction);
        if (passage->backed[direction])
            storage->backing->stop(g_steal_pointer(&passage->backed[direction]), is_complete);
        if (storage->type->end)
            storage->type->end(storage, &access, &how);
    }
    if (pair->source->region.text)
        pf_billing_note_egress(pair->manager->grid->billing, pair->source, pair->destination,
                               passage->flow_bytes);
    pair->source->files_read += is_complete;
    pair->source->bytes_read += is_complete ? (double)passage->transfer.bytes : 0;
    passage->flow_bytes = 0;
}

/* Whether a request or another transfer has taken over the replica, and with it its space. */
static bool is_taken_over(const pf_passage *passage)
{
    const pf_replica *replica =
        pf_replica_at(passage->transfer.pair->manager->grid->catalog, passage->transfer.replica);
    return !passage->transfer.is_rucios &&
           (replica->has_request || replica->state == PF_REPLICA_AVAILABLE);
}

static void let_go(pf_passage *passage, pf_outcome outcome)
{
    pf_pair *pair = passage->transfer.pair;
    pf_catalog *catalog = pair->manager->grid->catalog;
    pf_claims_release(passage, outcome == PF_ARRIVED);
    if (passage->phase != PF_NO_PHASE || is_learned(pair))
        pf_phase_leave(passage);
    if (passage->has_begun) {
        passage->has_begun = false;
        if (passage->flow)
            passage->flow_bytes -= pf_flow_cancel(g_steal_pointer(&passage->flow));
        end_accesses(passage, outcome == PF_ARRIVED);
        if (pair->manager->starting.head)
            g_queue_remove(&pair->manager->starting, passage);
    }
    if (passage->has_claimed_space && !passage->transfer.replica)
        pf_rse_stop_expecting(pair->destination->rse, passage->transfer.bytes,
                              outcome == PF_ARRIVED && !passage->transfer.is_scratch);
    else if (passage->has_claimed_space && outcome != PF_ARRIVED && !is_taken_over(passage))
        pf_replica_release_space(catalog, passage->transfer.replica);
    passage->has_claimed_space = false;
    if (passage->stand_in)
        pf_file_remove(catalog, passage->stand_in);
    passage->stand_in = PF_NONE;
    pf_passage_leave(passage);
}

static void count_outcome(const pf_passage *passage, pf_outcome outcome)
{
    pf_manager *manager = passage->transfer.pair->manager;
    double now_s = pf_passage_now(passage);
    manager->last_outcome_s = now_s;
    manager->outcomes[outcome]++;
    pf_tally_of(manager, passage->transfer.pair->destination)->outcomes[outcome]++;
    if (outcome == PF_ARRIVED) {
        manager->bytes += (long double)passage->transfer.bytes;
        manager->duration_sum_s += now_s - passage->transfer.started_s;
        manager->wait_sum_s += passage->transfer.started_s - passage->submitted_s;
        manager->last_end_s = now_s;
    }
    const char *state = outcome == PF_ARRIVED     ? "done"
                        : outcome == PF_CANCELLED ? "cancelled"
                                                  : "failed";
    pf_passage_record_as(passage, state, now_s, pf_outcome_reason(outcome));
}

void pf_passage_conclude(pf_passage *passage, pf_outcome outcome)
{
    pf_pair *pair = passage->transfer.pair;
    let_go(passage, outcome);
    count_outcome(passage, outcome);
    double rest_s = pair->manager->fts && !passage->transfer.skips_queue
                        ? pf_fts_note_end(passage, outcome)
                        : NAN;
    if (!isnan(rest_s)) {
        passage->retries++;
        number(passage);
        pf_passage_join(passage, &pair->resting);
        pf_heap_set(&pair->manager->deadlines, &passage->deadline, pf_passage_now(passage) + rest_s,
                    (uint64_t)passage->id);
    } else {
        if (passage->transfer.origin)
            pf_replica_unpin(pair->manager->grid->catalog, passage->transfer.origin);
        if (outcome != PF_CANCELLED)
            passage->transfer.client->ended(passage->transfer.client, &passage->transfer, outcome);
        pf_spares_give(&pair->manager->spares, passage);
    }
    pf_manager_reconsider(pair->channel);
}

void pf_manager_cancel(pf_passage *passage)
{
    pf_passage_conclude(passage, PF_CANCELLED);
}

void pf_passage_reach_deadline(pf_passage *passage)
{
    if (passage->is_staging) {
        pf_stager_poll(passage);
    } else if (passage->holder == &passage->transfer.pair->resting) {
        pf_passage_leave(passage);
        begin_attempt(passage);
    } else {
        pf_passage_conclude(passage,
                            pf_passage_has_lost_source(passage) ? PF_SOURCE_LOST : PF_TIMED_OUT);
    }
}

/* Between the lists of those that have started, so it keeps its slot and its timeout. */
static void move(pf_passage *passage, GQueue *holder)
{
    pf_pair *pair = passage->transfer.pair;
    pair->checking += holder == &pair->manager->checking ? 1 : -1;
    pf_list_unlink(passage->holder, &passage->member);
    pf_passage_join(passage, holder);
}

/* The learned checksum and the destination's own add up. If it has any, pf_passage_resume follows.
 */
static bool begins_checksum(pf_passage *passage)
{
    const pf_pair *pair = passage->transfer.pair;
    double own_s = pair->destination->checksum_s +
                   pair->destination->checksum_s_per_byte * (double)passage->transfer.bytes;
    if (passage->is_checked)
        return false;
    passage->is_checked = true;
    bool is_waiting = is_learned(pair) && pf_phase_checks(passage);
    if (own_s <= 0)
        return is_waiting;
    if (!is_waiting) {
        pf_phase_leave(passage);
        pf_phase_enter(passage, PF_CHECKSUM);
        passage->ready_s = passage->transfer.moved_s = pf_passage_now(passage);
    }
    passage->ready_s += own_s * passage->correction;
    return pf_phase_holds(passage);
}

/* Its flow has ended, or the work of one end's backing. */
static void on_part_end(void *context, pf_outcome outcome)
{
    pf_passage *passage = context;
    if (outcome == PF_ARRIVED && --passage->open_parts)
        return;
    if (outcome == PF_ARRIVED && begins_checksum(passage))
        move(passage, &passage->transfer.pair->manager->checking);
    else
        pf_passage_conclude(passage, outcome);
}

static void on_last_byte(void *context)
{
    pf_passage *passage = context;
    passage->flow = NULL;
    on_part_end(passage, passage->is_doomed ? PF_BROKEN : PF_ARRIVED);
}

static void start_flow(pf_passage *passage, const pf_flow_terms *terms)
{
    passage->open_parts = 1;
    passage->flow = pf_flow_start(passage->transfer.pair->path, terms, on_last_byte, passage);
}

/* An empty flow ends when its destination can be reached again. */
static void await_route(pf_passage *passage)
{
    start_flow(passage, &(pf_flow_terms){.rate_cap = INFINITY,
                                         .storage_cap = INFINITY,
                                         .wait_s = pf_path_latency(passage->transfer.pair->path)});
}

/* If the flow was quicker, the last byte has yet to cross a route that may be down by now. */
static void on_backing_end(void *context, pf_outcome outcome)
{
    pf_passage *passage = context;
    if (outcome == PF_ARRIVED && passage->open_parts == 1 &&
        pf_path_obstacle(passage->transfer.pair->path))
        await_route(passage);
    else
        on_part_end(passage, outcome);
}

static GQueue *list_of_started(const pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    return passage->transfer.skips_queue ? &pair->unlimited : &pair->active;
}

static void end_checksum(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    bool is_down = pf_storage_is_down(pair->destination);
    pair->manager->has_met_outage |= is_down;
    if (!is_down || pair->manager->fails_in_outages) {
        pf_passage_conclude(passage, is_down ? PF_OUTAGE : PF_ARRIVED);
        return;
    }
    move(passage, list_of_started(passage));
    await_route(passage);
}

static bool knows_places(const pf_storage *storage)
{
    return storage->type->buffering || storage->type->delay_s;
}

/* PF_ARRIVED if nothing keeps it from starting. */
static pf_outcome admit(pf_passage *passage)
{
    const pf_pair *pair = passage->transfer.pair;
    pf_catalog *catalog = pair->manager->grid->catalog;
    if (pair->manager->fts && pf_passage_now(passage) - pf_passage_queued_since(passage) >
                                  pair->manager->fts->config->max_wait_s)
        return PF_EXPIRED;
    pf_outcome refusal = pf_passage_refusal(passage);
    if (refusal != PF_ARRIVED)
        return refusal;
    if (!pf_claims_hold(passage))
        return PF_EVICTED;
    if (pf_path_obstacle(pair->path)) {
        pair->manager->has_met_outage = true;
        if (pair->manager->fails_in_outages)
            return PF_OUTAGE;
    }
    if (passage->transfer.replica) {
        passage->has_claimed_space =
            !pf_replica_at(catalog, passage->transfer.replica)->takes_space;
        return pf_replica_claim_space(catalog, passage->transfer.replica) ? PF_ARRIVED
                                                                          : PF_NO_SPACE;
    }
    if (knows_places(pair->source) || knows_places(pair->destination))
        passage->stand_in = pf_file_add_stand_in(catalog, passage->transfer.bytes);
    passage->has_claimed_space =
        pf_rse_expect(catalog, pair->destination->rse, passage->transfer.bytes);
    return passage->has_claimed_space ? PF_ARRIVED : PF_NO_SPACE;
}

/* Returns the most that it may move a second. */
static double begin_access(pf_storage *storage, pf_direction direction, const pf_passage *passage)
{
    pf_access access = access_of(passage, direction);
    if (storage->type->begin)
        return storage->type->begin(storage, &access);
    return storage->learned.speedup * pf_distribution_draw(&storage->stream_rate[direction],
                                                           &storage->stream_rates[direction]);
}

static double access_delay_s(pf_storage *storage, pf_direction direction, const pf_passage *passage)
{
    pf_access access = access_of(passage, direction);
    return storage->type->delay_s ? storage->type->delay_s(storage, &access) : 0;
}

/* Unless its client has chosen, FTS's optimizer does. */
static uint16_t streams_of(const pf_passage *passage)
{
    const pf_pair *pair = passage->transfer.pair;
    bool is_optimized = pair->channel->link && !passage->transfer.skips_queue &&
                        pf_network_knows_streams(pair->manager->grid->network);
    return passage->transfer.streams || !is_optimized
               ? passage->transfer.streams
               : (uint16_t)pair->channel->link->decision.streams;
}

/* No correction makes a transfer quicker than its route's latency. */
static double corrected_delay_s(const pf_passage *passage, double delay_s)
{
    return passage->correction == 1
               ? delay_s
               : fmax(passage->correction * delay_s,
                      fmin(delay_s, pf_path_latency(passage->transfer.pair->path)));
}

void pf_passage_start_flow(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    pf_learned_time learned = is_learned(pair) ? pf_phase_predict(passage) : (pf_learned_time){0};
    passage->correction = pf_correction_factor(passage);
    passage->is_checked = false;
    /* One that is to fail does so at a random point of the file. */
    double chance = pf_path_failure_chance(pair->path);
    chance += (1 - chance) * pair->failure_chance;
    pair->was_used = true;
    passage->is_doomed = chance > 0 && pf_random_uniform(&pair->random) < chance;
    double share = passage->is_doomed ? pf_random_uniform(&pair->random) : 1;
    passage->flow_bytes = floor(share * (double)passage->transfer.bytes);
    pf_flow_terms terms = {.bytes = passage->flow_bytes,
                           .rate_cap = passage->transfer.rate_cap,
                           .storage_cap = passage->storage_cap / passage->correction,
                           .activity = passage->transfer.traffic.activity,
                           .streams = streams_of(passage),
                           .pipelining = passage->transfer.pipelining};
    double delay_s = pf_path_delay_s(pair->path, &terms);
    /* A learned time was measured with the network's delay in it. */
    double moving_s = learned.least_s > 0 ? learned.least_s - learned.added_s -
                                                fmax(delay_s, pf_path_latency(pair->path))
                                          : 0;
    if (moving_s > 0 && passage->transfer.bytes)
        terms.rate_cap = fmin(terms.rate_cap, (double)passage->transfer.bytes / moving_s);
    else if (moving_s > 0)
        learned.added_s += moving_s;
    double latency_s =
        pf_distribution_draw(&pair->source->access_latency, &pair->source->latencies);
    terms.wait_s = passage->transfer.wait_s + learned.added_s + passage->correction * latency_s +
                   access_delay_s(pair->source, PF_READ, passage) +
                   access_delay_s(pair->destination, PF_WRITE, passage) +
                   corrected_delay_s(passage, delay_s);
    start_flow(passage, &terms);
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        pf_backing *backing = pf_pair_end(pair, direction)->backing;
        if (!backing)
            continue;
        passage->open_parts++;
        passage->backed[direction] =
            backing->start(backing, direction, &passage->transfer, on_backing_end, passage);
    }
}

void pf_passage_begin(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    passage->has_begun = true;
    pair->destination->peak_bytes =
        MAX(pair->destination->peak_bytes, pair->destination->rse->used_bytes);
    double read_cap = begin_access(pair->source, PF_READ, passage);
    double write_cap = begin_access(pair->destination, PF_WRITE, passage);
    passage->storage_cap = fmin(read_cap, write_cap);
    if (is_learned(pair)) {
        pf_phase_enter(passage, PF_STORAGE);
        g_queue_push_tail(&pair->manager->starting, passage);
    } else {
        pf_passage_start_flow(passage);
    }
}

static void go_ahead(pf_passage *passage)
{
    if (passage->transfer.pair->destination->type->buffering)
        pf_claim_room(passage);
    else
        pf_passage_begin(passage);
}

void pf_passage_resume(pf_passage *passage)
{
    pf_phase phase = passage->phase;
    pf_phase_leave(passage);
    if (phase == PF_CHECKSUM) {
        end_checksum(passage);
    } else if (phase == PF_SETUP) {
        go_ahead(passage);
    } else {
        pf_passage_leave(passage);
        pf_passage_enqueue(passage);
    }
}

static void start(pf_passage *passage)
{
    pf_pair *pair = passage->transfer.pair;
    pf_manager *manager = pair->manager;
    passage->transfer.started_s = pf_passage_now(passage);
    if (is_learned(pair))
        pf_phase_note_start(passage);
    pf_outcome refusal = admit(passage);
    if (refusal != PF_ARRIVED) {
        pf_passage_conclude(passage, refusal);
        return;
    }
    pf_passage_join(passage, list_of_started(passage));
    if (!passage->transfer.skips_queue) {
        count_active(pair, 1);
        if (manager->fts)
            pf_heap_set(&manager->deadlines, &passage->deadline,
                        passage->transfer.started_s +
                            pf_fts_timeout(manager->fts, passage->transfer.bytes),
                        (uint64_t)passage->id);
    }
    if (!is_learned(pair) || !pf_phase_sets_up(passage))
        go_ahead(passage);
}

pf_passage pf_batch_split(pf_passage *batch)
{
    pf_passage first = *batch;
    first.transfer.count = 1;
    first.holder = NULL;
    batch->transfer.count--;
    batch->id++;
    first.is_staging = false;
    describe(&first);
    return first;
}

pf_passage *pf_passage_take_first(GQueue *queue)
{
    pf_passage *batch = queue->head->data;
    if (batch->transfer.count > 1) {
        count_waiting(batch, -1);
        const pf_passage first = pf_batch_split(batch);
        return copy_of(&first);
    }
    /* A single file keeps its address, which its client may hold. */
    pf_passage_leave(batch);
    pf_catalog_fetch_ahead(batch->transfer.pair->manager->grid->catalog, batch->transfer.file,
                           batch->transfer.replica);
    pf_catalog_fetch_ahead(batch->transfer.pair->manager->grid->catalog, PF_NONE,
                           batch->transfer.origin);
    __builtin_prefetch(batch->transfer.client);
    describe(batch);
    return batch;
}

void pf_passage_start_first(GQueue *queue)
{
    start(pf_passage_take_first(queue));
}

void pf_passages_free(GQueue *queue)
{
    while (queue->head) {
        pf_passage *passage = g_queue_pop_head_link(queue)->data;
        pf_claims_release(passage, false);
        g_free(passage);
    }
}
