/* What engine.c and native.c share. */
#ifndef PF_ENGINE_STATE_H
#define PF_ENGINE_STATE_H

#include "base/containers/heap.h"
#include "engine/engine.h"
#include "engine/simgrid/schedule.h"

enum { PF_MOST_READY = 8 };

struct pf_actor {
    pf_engine *engine;
    const char *name;
    pf_sg_actor *s4u; /* in the native mode, from its first turn */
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
    GPtrArray *actors;
    pf_heap alarms;
    /* Actors that are due now, the first to go last. Most steps are woken for the same instant, and
     * here they are spared their way through the heap. */
    pf_actor *ready[PF_MOST_READY];
    unsigned ready_count;
    pf_actor *running;
    GQueue computations;
    double now_s;
    double duration_s;
    double pause_s;
    size_t work; /* holds, and alarms of actors that work */
    size_t steps;
    void (*poll)(void *context);
    void *poll_context;
    char *fault;
    double alarm_s; /* of SimGrid's last alarm */
    bool is_idle;   /* no actor runs, and that alarm is set */
    bool is_native;
    bool must_stop;
    bool has_ended;
};

/* The actor that goes next, or NULL if the run is over or has reached its pause. */
pf_actor *pf_engine_next_actor(const pf_engine *engine);
/* When that is. */
double pf_engine_next_s(const pf_engine *engine);
void pf_engine_take_step(pf_engine *engine, pf_actor *actor);
void pf_engine_end_run(pf_engine *engine);

/* Has SimGrid take the next turn when it is due. */
void pf_native_set_alarm(pf_engine *engine);
/* Runs SimGrid to the engine's pause, or to the end if that is infinite. */
void pf_native_run(pf_engine *engine);
void pf_native_retire(pf_engine *engine);
void pf_computations_cancel(const pf_engine *engine);

#endif
