#include "daemons/daemon.h"

#include <math.h>

static double next_round(const pf_daemon *daemon)
{
    double due_s = fmax(daemon->due(daemon->context), pf_engine_now(daemon->engine));
    return pf_next_tick(due_s, daemon->last_round_s, daemon->pace->interval_s);
}

static double step(void *context, double now_s)
{
    pf_daemon *daemon = context;
    int64_t items = 0;
    if (daemon->due(daemon->context) <= now_s)
        daemon->last_round_s = now_s;
    for (; items < daemon->pace->batch && daemon->due(daemon->context) <= now_s; items++)
        daemon->work(daemon->context);
    daemon->planned_s =
        daemon->hurries && items == daemon->pace->batch ? now_s : next_round(daemon);
    pf_actor_reschedule(daemon->actor, daemon->planned_s);
    return INFINITY;
}

void pf_daemon_start(pf_daemon *daemon, pf_engine *engine)
{
    daemon->engine = engine;
    daemon->last_round_s = -INFINITY;
    daemon->actor = pf_actor_spawn(engine, daemon->name, PF_ACTOR_WORKS, step, daemon);
}

void pf_daemon_poke(void *daemon, uint32_t id)
{
    (void)id;
    pf_daemon *self = daemon;
    if (self->planned_s <= pf_engine_now(self->engine))
        return; /* it is about to look anyway */
    double round_s = next_round(self);
    if (round_s != self->planned_s)
        pf_actor_reschedule(self->actor, round_s);
    self->planned_s = round_s;
}
