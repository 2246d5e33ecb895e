/* The models "cm02" and "lv08": each flow is a communication for SimGrid's own solver. */
#include "engine/network_model.h"
#include "engine/simgrid.h"

#include <math.h>

/* Stands in where SimGrid needs a link and the path has none that limits it. */
#define BOUNDLESS 1e30

typedef struct simgrid_model {
    pf_model_context context;
    bool models_tcp;
    GPtrArray *channels;
    GQueue ended;
} simgrid_model;

typedef struct message {
    simgrid_model *model;
    pf_flow *flow;
    pf_sg_comm *comm;
    double ceiling; /* the path's least capacity when it started */
    bool has_ended;
} message;

static simgrid_model *model_new(const pf_model_context *context, bool models_tcp)
{
    simgrid_model *model = g_new(simgrid_model, 1);
    *model = (simgrid_model){
        .context = *context, .models_tcp = models_tcp, .channels = g_ptr_array_new()};
    pf_engine_keep_step(context->engine);
    return model;
}

static void *open_cm02(const pf_model_context *context)
{
    return model_new(context, false);
}

static void *open_lv08(const pf_model_context *context)
{
    return model_new(context, true);
}

static void model_close(void *state)
{
    simgrid_model *model = state;
    for (size_t i = 0; i < model->channels->len; i++)
        pf_sg_channel_free(model->channels->pdata[i]);
    g_ptr_array_unref(model->channels);
    g_free(model);
}

/* CM02 favours flows of low latency and caps each by a TCP window. With links of no latency it
 * does neither, which leaves plain max-min sharing. */
static pf_sg_link_facts facts_of(const simgrid_model *model, const pf_resource *resource)
{
    return (pf_sg_link_facts){resource->name, resource->capacity,
                              model->models_tcp ? resource->latency_s : 0, resource->shared};
}

static GPtrArray *links_for(const simgrid_model *model, const GPtrArray *resources,
                            double extra_latency_s)
{
    GPtrArray *links = g_ptr_array_new();
    for (size_t i = 0; i < resources->len; i++) {
        pf_resource *resource = resources->pdata[i];
        if (isinf(resource->capacity))
            continue;
        pf_sg_link_facts facts = facts_of(model, resource);
        if (!resource->model_state)
            resource->model_state = pf_sg_link_new(&facts);
        g_ptr_array_add(links, resource->model_state);
    }
    double latency_s = model->models_tcp ? extra_latency_s : 0;
    if (!links->len || latency_s > 0)
        g_ptr_array_add(links,
                        pf_sg_link_new(&(pf_sg_link_facts){"", BOUNDLESS, latency_s, false}));
    return links;
}

static pf_sg_channel *channel_of(simgrid_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    /* TCP's acknowledgements load the way back, where the platform has one. */
    g_autoptr(GPtrArray) way_back = g_ptr_array_new();
    double unused_s = 0;
    if (model->models_tcp)
        pf_platform_route(model->context.platform, path->destination, path->source, way_back,
                          &unused_s);
    g_autoptr(GPtrArray) forward = links_for(model, path->resources, path->extra_latency_s);
    g_autoptr(GPtrArray) back = links_for(model, way_back, 0);
    path->model_state = pf_sg_channel_new(forward, back);
    g_ptr_array_add(model->channels, path->model_state);
    return path->model_state;
}

static double least_capacity(const pf_path *path)
{
    double least = INFINITY;
    for (size_t i = 0; i < path->resources->len; i++)
        least = fmin(least, ((pf_resource *)path->resources->pdata[i])->capacity);
    return least;
}

static void on_ended(void *context)
{
    message *self = context;
    self->has_ended = true;
    g_queue_push_tail(&self->model->ended, self->flow);
    pf_actor_wake_at(self->model->context.actor, pf_sg_clock());
}

static void send_bytes(message *self, double bytes)
{
    self->ceiling = least_capacity(self->flow->path);
    self->comm = pf_sg_comm_start(channel_of(self->model, self->flow->path), bytes,
                                  self->flow->rate_cap, on_ended, self);
}

static void start(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    simgrid_model *model = state;
    message *self = flow->model_state = g_new(message, 1);
    *self = (message){.model = model, .flow = flow};
    pf_engine_hold(model->context.engine);
    send_bytes(self, flow->remaining);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    simgrid_model *model = state;
    message *self = g_steal_pointer(&flow->model_state);
    pf_sg_comm_free(self->comm);
    if (self->has_ended)
        g_queue_remove(&model->ended, flow);
    pf_engine_release(model->context.engine);
    g_free(self);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state, (void)now_s;
    return pf_sg_comm_remaining(((message *)flow->model_state)->comm);
}

/* SimGrid holds a communication for good to the bandwidth that its route had at the start. */
static void restart_if_held_back(message *self)
{
    if (self->ceiling >= fmin(least_capacity(self->flow->path), self->flow->rate_cap))
        return;
    double bytes = pf_sg_comm_remaining(self->comm);
    if (bytes <= 0)
        return;
    pf_sg_comm_free(self->comm);
    if (self->has_ended)
        g_queue_remove(&self->model->ended, self->flow);
    self->has_ended = false;
    send_bytes(self, bytes);
}

static void resource_changed(void *state, pf_resource *resource)
{
    if (!resource->model_state)
        return;
    pf_sg_link_facts facts = facts_of(state, resource);
    pf_sg_link_update(resource->model_state, &facts);
    for (size_t i = 0; i < resource->paths->len; i++) {
        const pf_path *path = resource->paths->pdata[i];
        for (const GList *member = path->flows.head; member; member = member->next)
            if (((pf_flow *)member->data)->state == PF_FLOW_MOVING)
                restart_if_held_back(((pf_flow *)member->data)->model_state);
    }
}

static pf_flow *take_ended(void *state, double now_s)
{
    pf_flow *flow = g_queue_peek_head(&((simgrid_model *)state)->ended);
    if (flow)
        stop(state, flow, now_s);
    return flow;
}

static double next_end(void *state, double now_s)
{
    (void)state, (void)now_s;
    return INFINITY;
}

/* At SimGrid's default precision of 1e-5, a link that is nearly full counts as full. */
static const char *const cm02_settings[] = {"network/model:CM02",         "network/crosstraffic:0",
                                            "network/bandwidth-factor:1", "network/weight-S:0",
                                            "maxmin/precision:1e-10",     NULL};
static const char *const lv08_settings[] = {"network/model:LV08", NULL};

#define OPERATIONS                                                                                 \
    .close = model_close, .start = start, .stop = stop, .remaining = remaining,                    \
    .resource_changed = resource_changed, .take_ended = take_ended, .next_end = next_end

const pf_network_model pf_model_cm02 = {
    .table = {.name = "cm02",
              .help =
                  "The same sharing as flow, computed by SimGrid's solver: the slow reference."},
    .simgrid_settings = cm02_settings,
    .open = open_cm02,
    OPERATIONS};

const pf_network_model pf_model_lv08 = {
    .table =
        {.name = "lv08",
         .help =
             "SimGrid's model of TCP: slow start, windows, and less for flows of long latency."},
    .simgrid_settings = lv08_settings,
    .adds_latency = true,
    .open = open_lv08,
    OPERATIONS};
