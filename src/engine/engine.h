/* The clock, and the actors that it drives.
 *
 * Only one actor runs at a time: the one with the earliest alarm, and on a tie the one spawned
 * first. So a run does not depend on SimGrid's order of scheduling, and the engine knows when
 * nothing more can happen. In the fast mode a plain loop takes the steps. In the native mode
 * each actor is an S4U actor. */
#ifndef PF_ENGINE_ENGINE_H
#define PF_ENGINE_ENGINE_H

#include <stdbool.h>

typedef struct pf_engine pf_engine;
typedef struct pf_actor pf_actor;

typedef enum pf_actor_role {
    PF_ACTOR_WORKS,  /* its alarms keep a run going */
    PF_ACTOR_FOLLOWS /* it runs only while others keep the run going: a sampler, say */
} pf_actor_role;

/* Does the actor's work and returns when it next has any, or infinity to wait for a wake-up. */
typedef double (*pf_actor_step)(void *context, double now_s);

/* It starts in the fast mode, which makes no call to SimGrid, so a process can have many. */
pf_engine *pf_engine_new(void);
void pf_engine_free(pf_engine *engine);
const char *pf_engine_simgrid_version(void);

/* Seconds since the start. The clock runs from zero, where a double is finest. */
double pf_engine_now(const pf_engine *engine);
/* Where that time can be read, for parts that know no engine. */
const double *pf_engine_clock(const pf_engine *engine);
/* The run is to last `duration_s`; if that is infinite, until no work is left. */
void pf_engine_start(pf_engine *engine, double duration_s);
/* Takes every step that is due by `time_s`, and leaves the clock there. If the run reaches its end
 * first, the clock stays at that end and the result is false. Pauses change no result. */
bool pf_engine_run_until(pf_engine *engine, double time_s);
/* Runs to the end, and tells the actors. To end it where it stands, call pf_engine_stop first. */
void pf_engine_finish(pf_engine *engine);
/* Starts and finishes. */
void pf_engine_run(pf_engine *engine, double duration_s);
/* NULL, or why SimGrid ended the run. */
const char *pf_engine_fault(const pf_engine *engine);
/* Before the start: whether this process's SimGrid, which has the platform, schedules the steps. */
void pf_engine_set_native(pf_engine *engine, bool is_native);
/* In the native mode, in place of running it: the run goes on, and ends, as the caller runs
 * SimGrid. */
void pf_engine_hand_over(pf_engine *engine);
/* Ends the run when the current step does. */
void pf_engine_stop(pf_engine *engine);
bool pf_engine_was_stopped(const pf_engine *engine);
bool pf_engine_has_ended(const pf_engine *engine);
/* Keeps the run going while there is work that no alarm stands for. Calls nest. */
void pf_engine_hold(pf_engine *engine);
void pf_engine_release(pf_engine *engine);
/* `poll` is called every few steps, to show progress or to stop the run. */
void pf_engine_set_poll(pf_engine *engine, void (*poll)(void *context), void *context);

/* The first multiple of `interval_s` that is not before `time_s`, and is after `last_s`. A daemon
 * sleeps while it has no work, and wakes when its next round would have come. */
double pf_next_tick(double time_s, double last_s, double interval_s);

/* The actor takes its first step at time 0. The engine frees it. */
pf_actor *pf_actor_spawn(pf_engine *engine, const char *name, pf_actor_role role,
                         pf_actor_step step, void *context);
/* On a tie it goes after all that have not asked for this, and so sees what they did. */
void pf_actor_go_late(pf_actor *actor);
/* `finish` is called when the run ends. */
void pf_actor_on_finish(pf_actor *actor, void (*finish)(void *context));
/* Brings its next step forward to `time_s`, or to now if that is past. */
void pf_actor_wake_at(pf_actor *actor, double time_s);
void pf_actor_wake(pf_actor *actor);
/* Moves its next step either way, so that an alarm for work that is gone does not prolong the run.
 */
void pf_actor_reschedule(pf_actor *actor, double time_s);

#endif
