/* The native mode: each actor steps in an S4U actor of its own.
 *
 * One alarm in SimGrid stands for the next turn. When it rings it lets that actor through, which
 * takes its step and sets the alarm again. So the turns come in the order of the fast mode. */
#include "engine/state.h"

#include <math.h>

/* Stacks cost only addresses until they are used, but a process may be short of those. */
enum { ALL_STACKS_KIB = 256 * 1024, LEAST_STACK_KIB = 256, MOST_STACK_KIB = 8 * 1024 };

static void take_turn(void *context)
{
    pf_actor *self = context;
    pf_engine *engine = self->engine;
    /* Communications that end at this instant are heard first, so that the tie goes by rank. */
    pf_sg_yield();
    pf_actor *next = pf_engine_next_actor(engine);
    bool is_time = pf_engine_next_s(engine) <= engine->alarm_s;
    if (is_time && next == self)
        pf_engine_take_step(engine, self);
    if (next || !is_time) {
        pf_native_set_alarm(engine);
    } else if (isfinite(engine->pause_s)) {
        pf_sg_pause();
    } else {
        pf_engine_end_run(engine);
        pf_native_retire(engine);
    }
}

static void ring(void *context)
{
    pf_engine *engine = context;
    pf_actor *actor = pf_engine_next_actor(engine);
    /* Any can pause or end the run. */
    if (!actor)
        actor = engine->actors->pdata[0];
    engine->is_idle = false;
    unsigned stack_kib =
        CLAMP(ALL_STACKS_KIB / engine->actors->len, LEAST_STACK_KIB, MOST_STACK_KIB);
    if (!actor->s4u)
        actor->s4u = pf_sg_actor_new(actor->name, stack_kib, take_turn, actor);
    pf_sg_actor_let_through(actor->s4u);
}

void pf_native_set_alarm(pf_engine *engine)
{
    engine->is_idle = true;
    engine->alarm_s = pf_engine_next_s(engine);
    pf_sg_alarm(engine->alarm_s, ring, engine);
}

void pf_engine_hand_over(pf_engine *engine)
{
    engine->pause_s = INFINITY;
    pf_native_set_alarm(engine);
}

void pf_native_run(pf_engine *engine)
{
    if (engine->fault)
        return;
    pf_native_set_alarm(engine);
    engine->fault = isfinite(engine->pause_s) ? pf_sg_run_to_pause() : pf_sg_run_to_end();
    engine->must_stop = engine->must_stop || engine->fault;
}

void pf_native_retire(pf_engine *engine)
{
    /* After a fault SimGrid would abort again. */
    if (engine->fault)
        return;
    engine->is_idle = false;
    pf_sg_cancel_alarm();
    pf_computations_cancel(engine);
    for (guint i = 0; i < engine->actors->len; i++)
        g_clear_pointer(&((pf_actor *)engine->actors->pdata[i])->s4u, pf_sg_actor_retire);
}
