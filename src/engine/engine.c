#include "engine/engine.h"

#include "base/containers/heap.h"
#include "base/values/units.h"
#include "engine/simgrid/simgrid.h"

#include <math.h>

enum { STEPS_BETWEEN_POLLS = 64, MOST_READY = 8 };

struct pf_actor {
    pf_engine *engine;
    const char *name; /* for a debugger */
    pf_actor_step step;
    void (*finish)(void *context);
    void *context;
    double due_s;       /* of its next step; infinite if it has none */
    pf_heap_node alarm; /* out of date while the actor is ready or runs */
    uint32_t id;
    pf_actor_role role;
    bool is_ready;
};

struct pf_engine {
    pf_sg_actor *s4u;
    GPtrArray *actors;
    pf_heap alarms;
    /* Actors that are due now, the first to go last. Most steps are woken for the same instant, and
     * here they are spared their way through the heap. */
    pf_actor *ready[MOST_READY];
    unsigned ready_count;
    pf_actor *running;
    double now_s;
    double duration_s;
    double pause_s;
    size_t work; /* holds, and alarms of actors that work */
    size_t steps;
    void (*poll)(void *context);
    void *poll_context;
    char *fault;
    bool is_idle; /* no actor runs, and SimGrid's alarm is set */
    bool is_native;
    bool must_stop;
    bool has_ended;
};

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
    /* After a fault it still waits, and SimGrid would abort again. */
    if (engine->s4u && !engine->fault)
        pf_sg_actor_free(engine->s4u);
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

/* The actor that goes next, or NULL if the run is over or has reached its pause. */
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
    if (actor->due_s == engine->now_s && engine->ready_count < MOST_READY)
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

static void take_turn(pf_engine *engine, pf_actor *actor)
{
    engine->now_s = actor->due_s;
    engine->running = actor;
    set_due(engine, actor, INFINITY);
}

static void ring(void *context)
{
    pf_engine *engine = context;
    engine->is_idle = false;
    pf_sg_actor_let_through(engine->s4u);
}

static void set_alarm(pf_engine *engine)
{
    engine->is_idle = true;
    pf_sg_alarm(fmin(first_due_s(engine), end_time(engine)), ring, engine);
}

static void take_step(pf_engine *engine, pf_actor *actor)
{
    take_turn(engine, actor);
    pf_actor_wake_at(actor, actor->step(actor->context, engine->now_s));
    engine->running = NULL;
    file_alarm(engine, actor);
    if (engine->poll && ++engine->steps % STEPS_BETWEEN_POLLS == 0)
        engine->poll(engine->poll_context);
}

/* Communications that end at the alarm's instant are heard first, so that the tie goes by rank. */
static pf_actor *next_after_alarm(const pf_engine *engine)
{
    pf_sg_yield();
    return next_actor(engine);
}

static void end_run(pf_engine *engine)
{
    engine->now_s = end_time(engine);
    engine->has_ended = true;
    for (guint i = 0; i < engine->actors->len; i++) {
        const pf_actor *actor = engine->actors->pdata[i];
        if (actor->finish)
            actor->finish(actor->context);
    }
}

static void live(void *context)
{
    pf_engine *engine = context;
    for (pf_actor *actor; (actor = next_after_alarm(engine));) {
        take_step(engine, actor);
        set_alarm(engine);
        pf_sg_actor_wait(engine->s4u);
    }
    end_run(engine);
}

void pf_engine_start(pf_engine *engine, double duration_s)
{
    engine->duration_s = duration_s;
}

bool pf_engine_run_until(pf_engine *engine, double time_s)
{
    if (engine->has_ended)
        return false;
    if (engine->is_native)
        return true;
    engine->pause_s = fmax(time_s, engine->now_s);
    for (pf_actor *actor; (actor = next_actor(engine));)
        take_step(engine, actor);
    engine->now_s = next_halt_s(engine);
    return engine->now_s < end_time(engine);
}

void pf_engine_finish(pf_engine *engine)
{
    if (engine->has_ended)
        return;
    if (!engine->is_native) {
        pf_engine_run_until(engine, INFINITY);
        end_run(engine);
        return;
    }
    engine->pause_s = INFINITY;
    engine->s4u = pf_sg_actor_new("petaflow", live, engine);
    set_alarm(engine);
    engine->fault = pf_sg_run();
    engine->must_stop = engine->must_stop || engine->fault;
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

void pf_engine_go_native(pf_engine *engine)
{
    engine->is_native = true;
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
    /* Only the end of one of SimGrid's communications can come while no actor runs. */
    if (engine->is_idle)
        set_alarm(engine);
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
