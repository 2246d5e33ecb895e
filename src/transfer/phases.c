/* The times that a trained model gives a transfer (Barisits 2017). Each attempt passes them all:
 *
 *   submitted ─ services or queue ─▶ started ─ setup ─▶ storage ─▶ checksum ─▶ ended
 *               beside any staging             └───── holding its slot ─────┘
 *
 * Storage paces the flow. The others are waits, so they act under every network model. */
#include "transfer/fts/fts.h"
#include "transfer/staging.h"

#include <math.h>

static pf_learned_step step_of(const pf_passage *passage, pf_phase phase)
{
    const pf_transfer *transfer = &passage->transfer;
    pf_learned *from = &transfer->pair->source->learned;
    pf_learned *to = &transfer->pair->destination->learned;
    pf_learned *own = phase == PF_STORAGE ? NULL : transfer->waits;
    return (pf_learned_step){
        phase,
        {own ? own : from, own ? own : to},
        {{from->element, to->element}, transfer->bytes, transfer->usage, {from->place, to->place}}};
}

static bool has(const pf_passage *passage, pf_phase phase)
{
    const pf_learned_step step = step_of(passage, phase);
    return phase >= passage->transfer.first_phase && pf_learned_applies(&step);
}

void pf_phase_enter(pf_passage *passage, pf_phase phase)
{
    const pf_learned_step step = step_of(passage, phase);
    passage->phase = phase;
    pf_learned_enter(&step, pf_passage_now(passage));
}

pf_learned_time pf_phase_predict(const pf_passage *passage)
{
    const pf_learned_step step = step_of(passage, passage->phase);
    return pf_learned_predict(&step);
}

void pf_phase_leave(pf_passage *passage)
{
    pf_heap_remove(&passage->transfer.pair->manager->waits, &passage->wait);
    if (passage->phase == PF_NO_PHASE)
        return;
    const pf_learned_step step = step_of(passage, passage->phase);
    passage->phase = PF_NO_PHASE;
    pf_learned_leave(&step);
}

pf_phase pf_phase_before_start(pf_passage *passage)
{
    pf_manager *manager = passage->transfer.pair->manager;
    if (has(passage, PF_SERVICES))
        return PF_SERVICES;
    if (!has(passage, PF_QUEUE))
        return PF_NO_PHASE;
    passage->has_two_queues = !passage->transfer.skips_queue && manager->settings->learned_queue;
    manager->has_met_learned_queue |= !passage->transfer.skips_queue;
    return passage->transfer.skips_queue || manager->settings->learned_queue ? PF_QUEUE
                                                                             : PF_NO_PHASE;
}

void pf_phase_note_start(const pf_passage *passage)
{
    const pf_pair *pair = passage->transfer.pair;
    pf_manager *manager = pair->manager;
    /* The wait for FTS's next pass is not one for a slot. */
    if (passage->transfer.skips_queue ||
        pf_passage_now(passage) <= fmax(passage->ready_s, pf_passage_queued_since(passage)) +
                                       (manager->fts ? manager->fts->config->interval_s : 0))
        return;
    manager->queued_twice += passage->has_two_queues;
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        const pf_predictor *predictor = pf_pair_end(pair, direction)->learned.predictor;
        if (predictor && predictor->is_unbounded)
            manager->unbounded = predictor;
    }
}

void pf_phase_begin_wait(pf_passage *passage, pf_phase phase)
{
    pf_phase_enter(passage, phase);
    passage->ready_s = pf_passage_now(passage) + pf_phase_predict(passage).least_s;
}

bool pf_phase_holds(pf_passage *passage)
{
    pf_manager *manager = passage->transfer.pair->manager;
    if (passage->ready_s <= pf_passage_now(passage)) {
        pf_phase_leave(passage);
        return false;
    }
    pf_heap_set(&manager->waits, &passage->wait, passage->ready_s, (uint64_t)passage->id);
    pf_actor_wake_at(manager->actor, passage->ready_s);
    return true;
}

bool pf_phase_sets_up(pf_passage *passage)
{
    if (!has(passage, PF_SETUP))
        return false;
    pf_phase_begin_wait(passage, PF_SETUP);
    passage->transfer.set_up_s = passage->ready_s;
    return pf_phase_holds(passage);
}

bool pf_phase_checks(pf_passage *passage)
{
    if (passage->phase != PF_STORAGE || !has(passage, PF_CHECKSUM))
        return false;
    pf_phase_leave(passage);
    passage->transfer.moved_s = pf_passage_now(passage);
    pf_phase_begin_wait(passage, PF_CHECKSUM);
    return pf_phase_holds(passage);
}
