/* The models "cm02" and "lv08": each flow is a communication for SimGrid's own solver.
 *
 * SimGrid weighs a flow by its route's latency. When a link changes, it also reweighs the flows
 * that only send acknowledgements over it or still wait out their latency, and then aborts. So
 * links have no latency here. The network waits that out, and each path starts with a boundless
 * link of its own, whose latency is LV08's weight. That first link also matters by itself: of flows
 * that share one and start together, SimGrid holds only one to its other links. */
#include "engine/simgrid/simgrid.h"
#include "network/network_model.h"

#include <math.h>

#define BOUNDLESS 1e30

typedef struct tcp_terms {
    double latency_factor;
    double bandwidth_factor;
    double weight_bytes; /* SimGrid's weight-S */
    double window_bytes; /* its TCP-gamma */
} tcp_terms;

typedef struct simgrid_model {
    pf_model_context context;
    bool models_tcp;
    tcp_terms tcp;
    GPtrArray *lanes;
    GQueue ended;
} simgrid_model;

/* What SimGrid fixes when a communication starts. */
typedef struct lane_terms {
    double weight; /* shares are in inverse proportion to it; 0 counts as 1 */
    double ceiling;
} lane_terms;

typedef struct lane {
    pf_sg_channel *channel;
    pf_sg_link *first;
    lane_terms terms;
} lane;

typedef struct message {
    simgrid_model *model;
    pf_flow *flow;
    pf_sg_comm *comm;
    double bytes; /* left when it was last sent */
    bool has_ended;
} message;

static void free_lane(void *memory)
{
    pf_sg_channel_free(((lane *)memory)->channel);
    g_free(memory);
}

static void *open_cm02(const pf_model_context *context)
{
    simgrid_model *model = g_new(simgrid_model, 1);
    *model =
        (simgrid_model){.context = *context, .lanes = g_ptr_array_new_with_free_func(free_lane)};
    return model;
}

static void *open_lv08(const pf_model_context *context)
{
    const pf_platform_file *file = pf_platform_source(context->platform);
    simgrid_model *model = open_cm02(context);
    model->models_tcp = true;
    model->tcp = (tcp_terms){pf_platform_setting_or(file, "network/latency-factor", 13.01),
                             pf_platform_setting_or(file, "network/bandwidth-factor", 0.97),
                             pf_platform_setting_or(file, "network/weight-S", 20537),
                             pf_platform_setting_or(file, "network/TCP-gamma", 4194304)};
    return model;
}

static void model_close(void *state)
{
    g_ptr_array_unref(((simgrid_model *)state)->lanes);
    g_free(state);
}

static double latency_factor(const void *state)
{
    return ((const simgrid_model *)state)->tcp.latency_factor;
}

static pf_sg_link_facts facts_of(const pf_resource *resource)
{
    return (pf_sg_link_facts){resource->name, resource->capacity, 0, resource->shared};
}

static pf_sg_link_facts first_link_facts(const lane *way)
{
    return (pf_sg_link_facts){"", BOUNDLESS, way->terms.weight, true};
}

static void add_links(GPtrArray *links, const GPtrArray *resources)
{
    for (size_t i = 0; i < resources->len; i++) {
        pf_resource *resource = resources->pdata[i];
        if (isinf(resource->capacity))
            continue;
        pf_sg_link_facts facts = facts_of(resource);
        if (!resource->model_state)
            resource->model_state = pf_sg_link_new(&facts);
        g_ptr_array_add(links, resource->model_state);
    }
}

static lane_terms terms_of(const simgrid_model *model, const pf_path *path)
{
    double latency_s = pf_path_latency(path);
    double weight = latency_s;
    double least = INFINITY;
    for (size_t i = 0; i < path->resources->len; i++) {
        double capacity = ((pf_resource *)path->resources->pdata[i])->capacity;
        least = fmin(least, capacity);
        weight += model->tcp.weight_bytes / capacity;
    }
    if (!model->models_tcp)
        return (lane_terms){0, least};
    least = fmin(least, model->tcp.window_bytes / (2 * latency_s));
    return (lane_terms){latency_s > 0 ? weight : 0, least * model->tcp.bandwidth_factor};
}

static lane *lane_of(simgrid_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    lane *way = path->model_state = g_new(lane, 1);
    way->terms = terms_of(model, path);
    pf_sg_link_facts facts = first_link_facts(way);
    way->first = pf_sg_link_new(&facts);
    /* TCP's acknowledgements load the way back, where the platform has one. */
    g_autoptr(GPtrArray) way_back = g_ptr_array_new();
    double unused_s = 0;
    if (model->models_tcp)
        pf_platform_route(model->context.platform, path->destination, path->source, way_back,
                          &unused_s);
    g_autoptr(GPtrArray) forward = g_ptr_array_new();
    g_autoptr(GPtrArray) back = g_ptr_array_new();
    g_ptr_array_add(forward, way->first);
    g_ptr_array_add(back, way->first);
    add_links(forward, path->resources);
    add_links(back, way_back);
    way->channel = pf_sg_channel_new(forward, back);
    g_ptr_array_add(model->lanes, way);
    return way;
}

static void on_ended(void *context)
{
    message *self = context;
    self->has_ended = true;
    g_queue_push_tail(&self->model->ended, self->flow);
    pf_actor_wake_at(self->model->context.actor, pf_settled_end(pf_sg_clock()));
}

static void send_rest(message *self)
{
    const lane *way = lane_of(self->model, self->flow->path);
    self->comm = pf_sg_comm_start(way->channel, self->bytes,
                                  fmin(self->flow->rate_cap, way->terms.ceiling), on_ended, self);
}

static void start(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    simgrid_model *model = state;
    message *self = flow->model_state = g_new(message, 1);
    *self = (message){.model = model, .flow = flow, .bytes = flow->remaining};
    pf_engine_hold(model->context.engine);
    send_rest(self);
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

/* Sends the rest of each flow anew if the path's terms have changed. */
static void renew(const simgrid_model *model, const pf_path *path)
{
    lane *way = path->model_state;
    lane_terms terms = terms_of(model, path);
    if (!way || (terms.weight == way->terms.weight && terms.ceiling == way->terms.ceiling))
        return;
    g_autoptr(GPtrArray) halted = g_ptr_array_new();
    for (const GList *member = path->flows.head; member; member = member->next) {
        const pf_flow *flow = member->data;
        message *self = flow->state == PF_FLOW_MOVING ? flow->model_state : NULL;
        if (self && !self->has_ended) {
            self->bytes = pf_sg_comm_remaining(self->comm);
            pf_sg_comm_free(self->comm);
            g_ptr_array_add(halted, self);
        }
    }
    way->terms = terms;
    pf_sg_link_facts facts = first_link_facts(way);
    pf_sg_link_update(way->first, &facts);
    for (guint i = 0; i < halted->len; i++)
        send_rest(halted->pdata[i]);
}

static void resource_changed(void *state, pf_resource *resource)
{
    if (!resource->model_state)
        return;
    pf_sg_link_facts facts = facts_of(resource);
    pf_sg_link_update(resource->model_state, &facts);
    for (size_t i = 0; i < resource->paths->len; i++)
        renew(state, resource->paths->pdata[i]);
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
/* A latency factor of 0 would make SimGrid drop the weights. */
static const char *const lv08_settings[] = {"network/model:LV08", "network/latency-factor:1e-30",
                                            "network/weight-S:0", "network/TCP-gamma:1e30", NULL};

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
    .latency_factor = latency_factor,
    .open = open_lv08,
    OPERATIONS};
