#include "engine/engine.h"

#include "base/values/units.h"
#include "engine/simgrid/simgrid.h"
#include "engine/state.h"

#include <math.h>

enum { STEPS_BETWEEN_POLLS = 64 };

pf_engine *pf_engine_new(void)
{
    pf_engine *engine = g_new0(pf_engine, 1);
    engine->actors = g_ptr_array_new_with_free_func(g_free);
    return engine;
}

void pf_engine_free(pf_engine *engine)
{
    if (!engine)
        return;
    if (engine->is_native)
        pf_native_retire(engine);
    while (engine->computations.head)
        g_free(g_queue_pop_head_link(&engine->computations)->data);
    g_ptr_array_unref(engine->actors);
    pf_heap_clear(&engine->alarms);
    g_free(engine->fault);
    g_free(engine);
}

const char *pf_engine_simgrid_version(void)
{
    return pf_sg_version();
}

double pf_engine_now(const pf_engine *engine)
{
    return engine->now_s;
}

const double *pf_engine_clock(const pf_engine *engine)
{
    return &engine->now_s;
}

static double end_time(const pf_engine *engine)
{
    if (engine->must_stop || (isinf(engine->duration_s) && !engine->work))
        return engine->now_s;
    return MIN(engine->duration_s, PF_MAX_SECONDS);
}

static double next_halt_s(const pf_engine *engine)
{
    return MIN(end_time(engine), engine->pause_s);
}

static double first_due_s(const pf_engine *engine)
{
    return engine->ready_count ? engine->now_s : pf_heap_first_key(&engine->alarms);
}

static pf_actor *next_actor(const pf_engine *engine)
{
    if (engine->must_stop || first_due_s(engine) > next_halt_s(engine))
        return NULL;
    pf_actor *ready = engine->ready_count ? engine->ready[engine->ready_count - 1] : NULL;
    if (ready && (pf_heap_first_key(&engine->alarms) > engine->now_s ||
                  pf_heap_first_tie(&engine->alarms) > ready->id))
        return ready;
    return PF_CONTAINER(pf_heap_first(&engine->alarms), pf_actor, alarm);
}

static void make_ready(pf_engine *engine, pf_actor *actor)
{
    unsigned at = engine->ready_count++;
    for (; at && engine->ready[at - 1]->id < actor->id; at--)
        engine->ready[at] = engine->ready[at - 1];
    engine->ready[at] = actor;
    actor->is_ready = true;
}

static void make_unready(pf_engine *engine, pf_actor *actor)
{
    unsigned at = --engine->ready_count;
    for (pf_actor *moved = engine->ready[at]; moved != actor;) {
        pf_actor *below = engine->ready[--at];
        engine->ready[at] = moved;
        moved = below;
    }
    actor->is_ready = false;
}

static void file_alarm(pf_engine *engine, pf_actor *actor)
{
    if (actor->due_s == pf_heap_key(&engine->alarms, &actor->alarm))
        return;
    if (actor->due_s == engine->now_s && engine->ready_count < PF_MOST_READY)
        make_ready(engine, actor);
    else if (isinf(actor->due_s))
        pf_heap_remove(&engine->alarms, &actor->alarm);
    else
        pf_heap_set(&engine->alarms, &actor->alarm, actor->due_s, actor->id);
}

static void set_due(pf_engine *engine, pf_actor *actor, double time_s)
{
    if (actor->role == PF_ACTOR_WORKS)
        engine->work += (size_t)(time_s < INFINITY) - (size_t)(actor->due_s < INFINITY);
    actor->due_s = time_s;
    if (actor->is_ready)
        make_unready(engine, actor);
    if (actor != engine->running)
        file_alarm(engine, actor);
}

void pf_engine_take_step(pf_engine *engine, pf_actor *actor)
{
    engine->now_s = actor->due_s;
    engine->running = actor;
    set_due(engine, actor, INFINITY);
    pf_actor_wake_at(actor, actor->step(actor->context, engine->now_s));
    engine->running = NULL;
    file_alarm(engine, actor);
    if (engine->poll && ++engine->steps % STEPS_BETWEEN_POLLS == 0)
        engine->poll(engine->poll_context);
}

pf_actor *pf_engine_next_actor(const pf_engine *engine)
{
    return next_actor(engine);
}

double pf_engine_next_s(const pf_engine *engine)
{
    return fmin(first_due_s(engine), next_halt_s(engine));
}

void pf_engine_end_run(pf_engine *engine)
{
    engine->now_s = end_time(engine);
    engine->has_ended = true;
    for (guint i = 0; i < engine->actors->len; i++) {
        const pf_actor *actor = engine->actors->pdata[i];
        if (actor->finish)
            actor->finish(actor->context);
    }
}

void pf_engine_start(pf_engine *engine, double duration_s)
{
    engine->duration_s = duration_s;
}

bool pf_engine_run_until(pf_engine *engine, double time_s)
{
    if (engine->has_ended)
        return false;
    engine->pause_s = fmin(fmax(time_s, engine->now_s), PF_MAX_SECONDS);
    if (engine->is_native)
        pf_native_run(engine);
    else
        for (pf_actor *actor; (actor = next_actor(engine));)
            pf_engine_take_step(engine, actor);
    engine->now_s = next_halt_s(engine);
    return engine->now_s < end_time(engine);
}

void pf_engine_finish(pf_engine *engine)
{
    if (engine->has_ended)
        return;
    if (engine->is_native) {
        engine->pause_s = INFINITY;
        pf_native_run(engine);
    } else {
        pf_engine_run_until(engine, INFINITY);
        pf_engine_end_run(engine);
    }
}

void pf_engine_run(pf_engine *engine, double duration_s)
{
    pf_engine_start(engine, duration_s);
    pf_engine_finish(engine);
}

const char *pf_engine_fault(const pf_engine *engine)
{
    return engine->fault;
}

void pf_engine_set_native(pf_engine *engine, bool is_native)
{
    engine->is_native = is_native;
}

void pf_engine_stop(pf_engine *engine)
{
    engine->must_stop = true;
}

bool pf_engine_was_stopped(const pf_engine *engine)
{
    return engine->must_stop;
}

bool pf_engine_has_ended(const pf_engine *engine)
{
    return engine->has_ended;
}

void pf_engine_hold(pf_engine *engine)
{
    engine->work++;
}

void pf_engine_release(pf_engine *engine)
{
    engine->work--;
}

void pf_engine_set_poll(pf_engine *engine, void (*poll)(void *context), void *context)
{
    engine->poll = poll;
    engine->poll_context = context;
}

double pf_next_tick(double time_s, double last_s, double interval_s)
{
    if (interval_s <= 0 || isinf(time_s))
        return time_s;
    double tick_s = fmax(ceil(fmax(time_s, last_s) / interval_s) * interval_s, time_s);
    return tick_s > last_s ? tick_s : fmax(last_s + interval_s, nextafter(last_s, INFINITY));
}

pf_actor *pf_actor_spawn(pf_engine *engine, const char *name, pf_actor_role role,
                         pf_actor_step step, void *context)
{
    pf_actor *actor = g_new(pf_actor, 1);
    *actor = (pf_actor){.engine = engine,
                        .name = name,
                        .step = step,
                        .context = context,
                        .due_s = INFINITY,
                        .id = engine->actors->len,
                        .role = role};
    g_ptr_array_add(engine->actors, actor);
    pf_actor_wake(actor);
    return actor;
}

void pf_actor_go_late(pf_actor *actor)
{
    set_due(actor->engine, actor, INFINITY);
    actor->id |= 1U << 31;
    pf_actor_wake(actor);
}

void pf_actor_on_finish(pf_actor *actor, void (*finish)(void *context))
{
    actor->finish = finish;
}

void pf_actor_reschedule(pf_actor *actor, double time_s)
{
    pf_engine *engine = actor->engine;
    time_s = time_s > PF_MAX_SECONDS ? INFINITY : MAX(time_s, engine->now_s);
    if (time_s == actor->due_s)
        return;
    set_due(engine, actor, time_s);
    /* What SimGrid's other actors do, such as ending a transfer, comes between the turns. */
    if (engine->is_idle)
        pf_native_set_alarm(engine);
}

void pf_actor_wake_at(pf_actor *actor, double time_s)
{
    if (!(time_s >= actor->due_s))
        pf_actor_reschedule(actor, time_s);
}

void pf_actor_wake(pf_actor *actor)
{
    pf_actor_wake_at(actor, actor->engine->now_s);
}
