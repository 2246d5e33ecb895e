#include "compute/dispatcher.h"

#include "base/containers/list.h"

#include <math.h>

const pf_table pf_job_scheduler_table = {
    .selector = "policy", .default_variant = "shortest_queue", .shorthand = "policy"};

/* Jobs that end at once take no simulated time, and must not block an interrupt. */
enum { MOST_A_STEP = 100000 };

typedef struct order {
    pf_job_request next;
    int64_t count;
    bool is_prepared;
    double due_s; /* when it is through its delays */
    GList member;
} order;

struct pf_dispatcher {
    pf_dispatch_terms terms;
    void *state; /* the scheduler's */
    pf_engine *engine;
    pf_actor *actor;
    GPtrArray *held; /* by id: the orders that await something */
    GQueue line;
    int64_t backlog;
    double dispatcher_free_s, staging_free_s;
    GPtrArray *candidates;
};

/* All its stages serve in order of arrival, so it is known at once when it will be through. */
static void line_up(pf_dispatcher *self, order *ready)
{
    const pf_delays *delays = &self->terms.delays;
    pf_job_request *job = &ready->next;
    job->ready_s = fmax(job->ready_s, pf_engine_now(self->engine));
    self->dispatcher_free_s =
        fmax(self->dispatcher_free_s, job->ready_s + delays->task_delay_s) + delays->dispatch_gap_s;
    self->staging_free_s =
        fmax(self->staging_free_s, self->dispatcher_free_s) +
        (pf_uses_bytes(job->uses[PF_READ]) + pf_uses_bytes(job->uses[PF_WRITE])) /
            delays->staging_rate;
    self->backlog += ready->count;
    ready->due_s = self->staging_free_s;
    pf_list_append(&self->line, &ready->member);
    pf_actor_wake_at(self->actor, ready->due_s);
}

static double first_due_s(const pf_dispatcher *self)
{
    return self->line.head ? ((const order *)self->line.head->data)->due_s : INFINITY;
}

void pf_job_submit(pf_dispatcher *dispatcher, const pf_job_request *request, int64_t count)
{
    order *added = g_new(order, 1);
    *added = (order){.next = *request, .count = count, .member.data = added};
    if (!request->awaits) {
        line_up(dispatcher, added);
        return;
    }
    if (request->id >= dispatcher->held->len)
        g_ptr_array_set_size(dispatcher->held, (gint)request->id + 1);
    dispatcher->held->pdata[request->id] = added;
}

void pf_dispatcher_release(pf_dispatcher *dispatcher, pf_id job)
{
    order *held = dispatcher->held->pdata[job];
    if (--held->next.awaits)
        return;
    dispatcher->held->pdata[job] = NULL;
    line_up(dispatcher, held);
}

void pf_dispatcher_note_end(pf_dispatcher *dispatcher, const pf_job *job)
{
    if (dispatcher->terms.ended)
        dispatcher->terms.ended(dispatcher->terms.context, job);
    for (guint i = 0; job->dependents && !job->failure && i < job->dependents->len; i++)
        pf_dispatcher_release(dispatcher, PF_ID_AT(job->dependents, i));
}

/* In its queue, or for a site that has no queue in its slots. */
static bool has_room(const pf_site *site, uint32_t slots)
{
    int64_t queued = pf_site_backlog(site);
    return slots <= site->config->slots &&
           (queued < site->config->max_queue ||
            (!queued && slots <= site->config->slots - site->busy_slots));
}

/* A job waits at a site that is down only if no other would take it. */
static guint list_candidates(pf_dispatcher *self, const pf_job_request *job)
{
    const GPtrArray *sites = job->terms->sites;
    if (self->candidates->len < sites->len)
        g_ptr_array_set_size(self->candidates, (gint)sites->len);
    guint count = 0;
    bool is_any_up = false;
    for (guint i = 0; i < sites->len; i++) {
        if (!has_room(sites->pdata[i], job->slots))
            continue;
        bool is_up = !pf_site_is_down(sites->pdata[i]);
        count = is_up && !is_any_up ? 0 : count;
        is_any_up = is_any_up || is_up;
        if (is_up == is_any_up)
            self->candidates->pdata[count++] = sites->pdata[i];
    }
    return count;
}

static pf_site *choose(const pf_job_scheduler *scheduler, const pf_job_choice *choice)
{
    if (scheduler->pick)
        return choice->sites[scheduler->pick(choice)];
    guint best = 0;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < choice->count; i++) {
        double own = scheduler->cost(choice, choice->sites[i]);
        ties = own < least ? 0 : ties;
        if (own <= least && pf_random_below(choice->random, ++ties) == 0)
            best = i;
        least = fmin(least, own);
    }
    return choice->sites[best];
}

/* False if no site has room for the first in line. */
static bool dispatch_first(pf_dispatcher *self)
{
    pf_dispatch_terms *terms = &self->terms;
    order *first = self->line.head->data;
    if (terms->prepare && !first->is_prepared)
        terms->prepare(terms->context, &first->next);
    first->is_prepared = true;
    guint count = list_candidates(self, &first->next);
    if (!count)
        return false;
    const pf_job_choice choice = {self->state, &first->next,
                                  (pf_site *const *)self->candidates->pdata, count, &terms->random};
    first->is_prepared = false;
    self->backlog--;
    if (!terms->describe || terms->describe(terms->context, &first->next))
        pf_job_enter(choose(terms->scheduler, &choice), &first->next, self);
    if (!--first->count)
        g_free(pf_list_take(&self->line));
    return true;
}

static double step(void *context, double now_s)
{
    pf_dispatcher *self = context;
    bool goes_on = true;
    for (int left = MOST_A_STEP; left && goes_on && first_due_s(self) <= now_s; left--)
        goes_on = dispatch_first(self);
    /* This drops the wake-ups that its own jobs have caused. */
    pf_actor_reschedule(self->actor, goes_on ? first_due_s(self) : INFINITY);
    return INFINITY;
}

static void on_room(void *context)
{
    pf_dispatcher *self = context;
    pf_actor_wake_at(self->actor, first_due_s(self));
}

pf_dispatcher *pf_dispatcher_new(pf_compute *compute, const pf_dispatch_terms *terms)
{
    pf_engine *engine = compute->grid->engine;
    pf_dispatcher *self = g_new(pf_dispatcher, 1);
    *self =
        (pf_dispatcher){.terms = *terms,
                        .state = terms->scheduler->open ? terms->scheduler->open(terms->options)
                                                        : (void *)terms->options,
                        .engine = engine,
                        .actor = pf_actor_spawn(engine, "dispatcher", PF_ACTOR_WORKS, step, self),
                        .held = g_ptr_array_new_with_free_func(g_free),
                        .candidates = g_ptr_array_new()};
    if (terms->goes_late)
        pf_actor_go_late(self->actor);
    pf_watchers_add(compute->watchers, on_room, self);
    return self;
}

void pf_dispatcher_free(pf_dispatcher *dispatcher)
{
    if (!dispatcher)
        return;
    if (dispatcher->terms.scheduler->close)
        dispatcher->terms.scheduler->close(dispatcher->state);
    while (dispatcher->line.head)
        g_free(pf_list_take(&dispatcher->line));
    g_ptr_array_unref(dispatcher->held);
    g_ptr_array_unref(dispatcher->candidates);
    g_free(dispatcher);
}

int64_t pf_dispatcher_backlog(const pf_dispatcher *dispatcher)
{
    return dispatcher->backlog;
}
