#include "daemons/daemon.h"

#include <math.h>

static double next_round(const pf_daemon *daemon)
{
    double due_s = fmax(daemon->due(daemon->context), pf_engine_now(daemon->engine));
    return pf_next_tick(due_s, daemon->last_round_s, daemon->pace->interval_s);
}

static bool follows(const pf_daemon *daemon, double round_s)
{
    return daemon->matters && isfinite(round_s) && !daemon->matters(daemon->context);
}

static void plan(pf_daemon *daemon, double round_s, bool is_following)
{
    daemon->planned_s = round_s;
    daemon->is_following = is_following;
    pf_actor_reschedule(daemon->actor, is_following ? INFINITY : round_s);
    if (daemon->follower)
        pf_actor_reschedule(daemon->follower, is_following ? round_s : INFINITY);
}

static double step(void *context, double now_s)
{
    pf_daemon *daemon = context;
    int64_t items = 0;
    if (daemon->due(daemon->context) <= now_s)
        daemon->last_round_s = now_s;
    daemon->is_working = true;
    for (; items < daemon->pace->batch && daemon->due(daemon->context) <= now_s; items++)
        daemon->work(daemon->context);
    daemon->is_working = false;
    double round_s = daemon->hurries && items == daemon->pace->batch ? now_s : next_round(daemon);
    plan(daemon, round_s, follows(daemon, round_s));
    return INFINITY;
}

void pf_daemon_start(pf_daemon *daemon, pf_engine *engine)
{
    daemon->engine = engine;
    daemon->last_round_s = -INFINITY;
    daemon->actor = pf_actor_spawn(engine, daemon->name, PF_ACTOR_WORKS, step, daemon);
    if (daemon->matters)
        daemon->follower = pf_actor_spawn(engine, daemon->name, PF_ACTOR_FOLLOWS, step, daemon);
}

void pf_daemon_poke(void *daemon, uint32_t id)
{
    (void)id;
    pf_daemon *self = daemon;
    bool is_due = self->planned_s <= pf_engine_now(self->engine);
    if (self->is_working || (is_due && !self->is_following))
        return; /* it is about to look anyway */
    double round_s = is_due ? self->planned_s : next_round(self);
    bool is_following = follows(self, round_s);
    if (round_s != self->planned_s || is_following != self->is_following)
        plan(self, round_s, is_following);
}
