#include "compute/workflow/dispatcher.h"

#include "base/containers/heap.h"

#include <math.h>
#include <string.h>

typedef struct progress {
    guint unmet;
    guint node;
    double ready_s;
    pf_heap_node place;
} progress;

struct pf_dispatcher {
    pf_dispatch_terms terms;
    pf_engine *engine;
    pf_actor *actor;
    progress *tasks; /* by id */
    uint32_t *free_cores;
    double *local_bytes;
    double dispatcher_free_s, staging_free_s;
    pf_heap due;     /* by when each is through its delays */
    pf_heap running; /* without a launcher */
    uint64_t released;
    guint unfinished;
    bool has_begun;
};

static double total_bytes(const GArray *uses)
{
    double bytes = 0;
    for (guint i = 0; i < uses->len; i++)
        bytes += g_array_index(uses, pf_file_use, i).bytes;
    return bytes;
}

/* All its stages serve in order of arrival, so it is known at once when it will be through. */
void pf_dispatcher_release(pf_dispatcher *self, pf_id id)
{
    progress *own = &self->tasks[id];
    if (--own->unmet)
        return;
    const pf_delays *delays = &self->terms.delays;
    const pf_task *task = pf_task_at(self->terms.graph, id);
    own->ready_s = pf_engine_now(self->engine);
    self->dispatcher_free_s =
        fmax(self->dispatcher_free_s, own->ready_s + delays->task_delay_s) + delays->dispatch_gap_s;
    self->staging_free_s =
        fmax(self->staging_free_s, self->dispatcher_free_s) +
        (total_bytes(task->reads) + total_bytes(task->writes)) / delays->staging_rate;
    pf_heap_set(&self->due, &own->place, self->staging_free_s, self->released++);
    pf_actor_wake_at(self->actor, self->staging_free_s);
}

void pf_dispatcher_hold(pf_dispatcher *self, pf_id task)
{
    self->tasks[task].unmet++;
}

void pf_dispatcher_finish(pf_dispatcher *self, pf_id id)
{
    const pf_task *task = pf_task_at(self->terms.graph, id);
    self->free_cores[self->tasks[id].node] += task->cores;
    self->unfinished--;
    for (guint i = 0; i < task->children->len; i++)
        pf_dispatcher_release(self, PF_ID_AT(task->children, i));
    pf_actor_wake_at(self->actor, pf_heap_first_key(&self->due));
}

/* Of the nodes with room, that with most of its input, and then with most free cores; or -1. */
static int pick_node(pf_dispatcher *self, pf_id task)
{
    guint count = self->terms.cores->len;
    const double *bytes = self->local_bytes;
    if (self->terms.find_inputs) {
        memset(self->local_bytes, 0, count * sizeof *bytes);
        self->terms.find_inputs(self->terms.context, task, self->local_bytes);
    }
    int best = -1;
    for (int node = 0; node < (int)count; node++)
        if (self->free_cores[node] >= pf_task_at(self->terms.graph, task)->cores &&
            (best < 0 || bytes[node] > bytes[best] ||
             (bytes[node] == bytes[best] && self->free_cores[node] > self->free_cores[best])))
            best = node;
    return best;
}

static pf_id first_of(const pf_dispatcher *self, const pf_heap *heap)
{
    return (pf_id)(PF_CONTAINER(pf_heap_first(heap), progress, place) - self->tasks);
}

static double step(void *context, double now_s)
{
    pf_dispatcher *self = context;
    if (now_s < self->terms.start_s)
        return self->terms.start_s;
    for (pf_id id = 1; !self->has_begun && id <= self->terms.graph->tasks->len; id++)
        pf_dispatcher_release(self, id);
    self->has_begun = true;
    while (pf_heap_first_key(&self->running) <= now_s) {
        pf_id id = first_of(self, &self->running);
        pf_heap_remove(&self->running, &self->tasks[id].place);
        pf_dispatcher_finish(self, id);
    }
    while (pf_heap_first_key(&self->due) <= now_s) {
        pf_id id = first_of(self, &self->due);
        const pf_task *task = pf_task_at(self->terms.graph, id);
        progress *own = &self->tasks[id];
        int node = pick_node(self, id);
        if (node < 0)
            return pf_heap_first_key(&self->running);
        pf_heap_remove(&self->due, &own->place);
        own->node = (guint)node;
        self->free_cores[node] -= task->cores;
        if (self->terms.launch)
            self->terms.launch(self->terms.context, id, own->node, own->ready_s);
        else
            pf_heap_set(&self->running, &own->place, now_s + task->runtime_s, id);
    }
    return fmin(pf_heap_first_key(&self->due), pf_heap_first_key(&self->running));
}

pf_dispatcher *pf_dispatcher_new(pf_engine *engine, const pf_dispatch_terms *terms)
{
    guint count = terms->graph->tasks->len;
    pf_dispatcher *self = g_new(pf_dispatcher, 1);
    *self = (pf_dispatcher){.terms = *terms,
                            .engine = engine,
                            .tasks = g_new0(progress, count + 1),
                            .free_cores =
                                g_memdup2(terms->cores->data, terms->cores->len * sizeof(uint32_t)),
                            .local_bytes = g_new0(double, terms->cores->len),
                            .unfinished = count};
    /* One more, for the start. */
    for (pf_id id = 1; id <= count; id++)
        self->tasks[id].unmet = pf_task_at(terms->graph, id)->parents->len + 1;
    self->actor = pf_actor_spawn(engine, "dispatcher", PF_ACTOR_WORKS, step, self);
    return self;
}

void pf_dispatcher_free(pf_dispatcher *self)
{
    if (!self)
        return;
    pf_heap_clear(&self->due);
    pf_heap_clear(&self->running);
    g_free(self->tasks);
    g_free(self->free_cores);
    g_free(self->local_bytes);
    g_free(self);
}

guint pf_dispatcher_unfinished(const pf_dispatcher *self)
{
    return self->unfinished;
}
