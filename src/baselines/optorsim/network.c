/* The model "optorsim": OptorSim 2.1's network.
 *
 * A flow runs at the least equal share on its route. Its oddities: no share that is unused is
 * handed on, links have no latency, and a transfer ends on a whole millisecond of its own. */
#include "base/containers/spares.h"
#include "base/note.h"
#include "network/network_model.h"

#include <math.h>

typedef struct runner {
    pf_flow *flow;
    double started_s;
    double rate;
    double remaining;
    double since_s;
    pf_heap_node end;
} runner;

typedef struct load {
    pf_resource *resource;
    unsigned flows;
    bool has_changed;
} load;

typedef struct optorsim_model {
    GPtrArray *loads;
    GPtrArray *changed; /* load * */
    pf_heap ends;
    pf_spares spares;
    bool has_noted_latency;
} optorsim_model;

static void *model_open(const pf_model_context *context)
{
    (void)context;
    optorsim_model *model = g_new(optorsim_model, 1);
    *model = (optorsim_model){.loads = g_ptr_array_new_with_free_func(g_free),
                              .changed = g_ptr_array_new()};
    return model;
}

static void model_close(void *state)
{
    optorsim_model *model = state;
    g_ptr_array_unref(model->loads);
    g_ptr_array_unref(model->changed);
    pf_heap_clear(&model->ends);
    pf_spares_clear(&model->spares);
    g_free(model);
}

static void resource_changed(void *state, pf_resource *resource)
{
    load *own = resource->model_state;
    if (own && !own->has_changed && isfinite(resource->capacity)) {
        own->has_changed = true;
        g_ptr_array_add(((optorsim_model *)state)->changed, own);
    }
}

static void count(optorsim_model *model, const pf_path *path, int change)
{
    for (guint i = 0; i < path->resources->len; i++) {
        pf_resource *resource = path->resources->pdata[i];
        if (!resource->model_state) {
            resource->model_state = g_memdup2(&(load){.resource = resource}, sizeof(load));
            g_ptr_array_add(model->loads, resource->model_state);
        }
        ((load *)resource->model_state)->flows += (unsigned)change;
        resource_changed(model, resource);
    }
}

static double share_on(const pf_path *path)
{
    double least = INFINITY;
    for (guint i = 0; i < path->resources->len; i++) {
        const pf_resource *resource = path->resources->pdata[i];
        unsigned flows = resource->shared ? ((const load *)resource->model_state)->flows : 1;
        least = fmin(least, resource->capacity / flows);
    }
    return least;
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state;
    const runner *self = flow->model_state;
    return now_s > self->since_s ? fmax(self->remaining - (now_s - self->since_s) * self->rate, 0)
                                 : self->remaining;
}

static void set_rate(optorsim_model *model, runner *self, double share, double now_s)
{
    double rate = fmin(share, self->flow->rate_cap);
    if (rate == self->rate)
        return;
    self->remaining = remaining(model, self->flow, now_s);
    self->since_s = now_s;
    self->rate = rate;
    double lasts_ms = round(1000 * (now_s - self->started_s + self->remaining / rate));
    pf_heap_set(&model->ends, &self->end, self->started_s + lasts_ms / 1000, self->flow->id);
}

static void note_latency(optorsim_model *model, const pf_path *path)
{
    if (model->has_noted_latency || pf_path_latency(path) <= 0)
        return;
    model->has_noted_latency = true;
    pf_note(pf_network_findings(path->network), PF_NOTE_PLATFORM_LIMIT,
            "the network model optorsim ignores latencies, such as that from %s to %s; to honour "
            "them, choose another model",
            path->source->name, path->destination->name);
}

static void start(void *state, pf_flow *flow, double now_s)
{
    optorsim_model *model = state;
    note_latency(model, flow->path);
    runner *self = flow->model_state = pf_spares_take(&model->spares, sizeof *self);
    *self =
        (runner){.flow = flow, .started_s = now_s, .remaining = flow->remaining, .since_s = now_s};
    count(model, flow->path, 1);
    set_rate(model, self, share_on(flow->path), now_s);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    optorsim_model *model = state;
    runner *self = flow->model_state;
    pf_heap_remove(&model->ends, &self->end);
    count(model, flow->path, -1);
    pf_spares_give(&model->spares, self);
}

static pf_flow *take_ended(void *state, double now_s)
{
    optorsim_model *model = state;
    if (pf_heap_first_key(&model->ends) > now_s)
        return NULL;
    pf_flow *flow = PF_CONTAINER(pf_heap_first(&model->ends), runner, end)->flow;
    stop(model, flow, now_s);
    return flow;
}

static void rerate_path(optorsim_model *model, const pf_path *path, double now_s)
{
    double share = NAN;
    for (const GList *member = path->flows.head; member; member = member->next) {
        const pf_flow *flow = member->data;
        if (flow->state != PF_FLOW_MOVING)
            continue;
        if (isnan(share))
            share = share_on(path);
        set_rate(model, flow->model_state, share, now_s);
    }
}

static double next_end(void *state, double now_s)
{
    optorsim_model *model = state;
    for (guint i = 0; i < model->changed->len; i++) {
        load *own = model->changed->pdata[i];
        own->has_changed = false;
        for (guint j = 0; own->flows && j < own->resource->paths->len; j++)
            rerate_path(model, own->resource->paths->pdata[j], now_s);
    }
    g_ptr_array_set_size(model->changed, 0);
    return pf_heap_first_key(&model->ends);
}

const pf_network_model pf_model_optorsim = {
    .table = {.name = "optorsim",
              .help = "OptorSim 2.1's network: equal shares and no latency. A baseline."},
    .adds_latency = true,
    .open = model_open,
    .close = model_close,
    .start = start,
    .stop = stop,
    .remaining = remaining,
    .resource_changed = resource_changed,
    .take_ended = take_ended,
    .next_end = next_end};
