#include "rucio/daemon.h"

#include "base/options/conditions.h"
#include "transfer/figures.h"

#include <math.h>

static double next_round(pf_daemon *daemon)
{
    double now_s = pf_engine_now(daemon->grid->engine);
    double due_s = fmax(daemon->due(daemon->context), now_s);
    daemon->waited_from_s = due_s > now_s ? due_s : MIN(daemon->waited_from_s, now_s);
    daemon->has_had_work |= isfinite(due_s);
    return pf_next_tick(due_s, daemon->last_round_s, daemon->pace->interval_s);
}

/* Where work waits for several daemons at once, the highest of these is to blame. */
static double slowness(const pf_daemon *daemon)
{
    return daemon->has_backlog ? INFINITY : daemon->is_aside ? 0 : daemon->pace->interval_s;
}

/* How long its items have waited for this round while nothing else went on. */
static double stall_s(const pf_daemon *daemon, double now_s)
{
    if (daemon->waited_from_s >= now_s || slowness(daemon) == 0)
        return 0;
    double from_s = fmax(daemon->waited_from_s, pf_manager_idle_since(daemon->grid->manager));
    double until_s = now_s;
    const GPtrArray *all = daemon->rota->daemons;
    for (guint i = 0; from_s < until_s && i < all->len; i++) {
        const pf_daemon *other = all->pdata[i];
        if (slowness(other) > slowness(daemon))
            until_s =
                fmin(until_s, other->has_backlog ? other->backlog_from_s : other->waited_from_s);
    }
    return fmax(until_s - from_s, 0);
}

static void count_stall(pf_daemon *daemon, double stalled_s)
{
    daemon->stalled_s += stalled_s;
    daemon->backlogged_s += daemon->has_backlog ? stalled_s : 0;
    /* With rounds as far apart, the next daemon would have held the same items as long. */
    if (daemon->successor && daemon->successor->pace->interval_s >= daemon->pace->interval_s)
        daemon->successor->stalled_s += stalled_s;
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
    const pf_request_counts *requests = &daemon->grid->catalog->request_counts;
    int64_t items = 0, made = requests->created;
    double stalled_s = 0;
    if (daemon->due(daemon->context) <= now_s) {
        daemon->last_round_s = now_s;
        daemon->has_had_work = true;
        stalled_s = stall_s(daemon, now_s);
    }
    daemon->is_working = true;
    for (; items < daemon->pace->batch && daemon->due(daemon->context) <= now_s; items++)
        daemon->work(daemon->context);
    daemon->is_working = false;
    bool has_helped = !daemon->makes_requests || requests->created > made;
    if (has_helped && stalled_s > 0)
        count_stall(daemon, stalled_s);
    daemon->backlog_from_s = daemon->has_backlog ? daemon->backlog_from_s : now_s;
    daemon->waited_from_s = now_s;
    double round_s = daemon->hurries && items == daemon->pace->batch ? now_s : next_round(daemon);
    daemon->has_backlog =
        has_helped && items == daemon->pace->batch && daemon->waited_from_s <= now_s;
    plan(daemon, round_s, follows(daemon, round_s));
    return INFINITY;
}

void pf_daemon_start(pf_daemon *daemon, const pf_rota *rota)
{
    pf_engine *engine = rota->grid->engine;
    g_ptr_array_add(rota->daemons, daemon);
    daemon->grid = rota->grid;
    daemon->rota = rota;
    daemon->waited_from_s = INFINITY;
    daemon->last_round_s = -INFINITY;
    daemon->actor = pf_actor_spawn(engine, daemon->name, PF_ACTOR_WORKS, step, daemon);
    if (daemon->matters)
        daemon->follower = pf_actor_spawn(engine, daemon->name, PF_ACTOR_FOLLOWS, step, daemon);
}

void pf_daemon_poke(void *daemon, uint32_t id)
{
    (void)id;
    pf_daemon *self = daemon;
    bool is_due = self->planned_s <= pf_engine_now(self->grid->engine);
    if (self->is_working || (is_due && !self->is_following))
        return; /* it is about to look anyway */
    double round_s = is_due ? self->planned_s : next_round(self);
    bool is_following = follows(self, round_s);
    if (round_s != self->planned_s || is_following != self->is_following)
        plan(self, round_s, is_following);
}

void pf_daemon_note_pace(const pf_daemon *daemon, const pf_metrics *metrics, pf_error *err)
{
    double last_end_s = pf_metrics_get(metrics, pf_transfer_metrics.last_end_s.name);
    double span_s = fmax(last_end_s, daemon->last_round_s);
    if (daemon->backlogged_s > span_s / 2)
        pf_note_pace(daemon->section, "interval|batch", daemon->backlogged_s, span_s, err);
    else if (!isnan(last_end_s))
        pf_note_pace(daemon->section, "interval", daemon->stalled_s, span_s, err);
}
