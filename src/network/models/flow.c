/* The "flow" model: turns the rates of fair_share.h into end times.
 *
 * A flow at its own cap has a fixed end time. The others of a path all run at its level, so they
 * share one odometer of bytes served, and each ends at a fixed reading of it. A new level thus
 * touches only the flows whose cap it passes. */
#include "network/fair_share.h"

#include "base/containers/spares.h"
#include "network/network_model.h"

#include <math.h>

typedef struct lane {
    pf_bundle *bundle;
    double level; /* 0 until it is first solved */
    double odometer;
    double odometer_time_s;
    pf_heap readings; /* of the flows at the level */
    pf_heap_node next_end;
    pf_blame blame;
} lane;

typedef struct runner {
    pf_cap_node cap;
    pf_flow *flow;
    pf_heap_node end; /* in the model's capped_ends, or its lane's readings */
    bool is_capped;
} runner;

typedef struct options {
    double payload_share;
} options;

typedef struct flow_model {
    double payload_share;
    pf_share *share;
    GPtrArray *lanes;
    pf_spares spares;
    pf_heap capped_ends;
    pf_heap lane_ends;
    double now_s;
} flow_model;

static void free_lane(void *memory)
{
    pf_heap_clear(&((lane *)memory)->readings);
    g_free(memory);
}

static void *model_open(const pf_model_context *context)
{
    const options *given = context->options;
    flow_model *model = g_new0(flow_model, 1);
    model->payload_share = given ? given->payload_share : 1;
    model->share = pf_share_new();
    model->lanes = g_ptr_array_new_with_free_func(free_lane);
    return model;
}

static void model_close(void *state)
{
    flow_model *model = state;
    pf_share_free(model->share);
    pf_spares_clear(&model->spares);
    g_ptr_array_unref(model->lanes);
    pf_heap_clear(&model->capped_ends);
    pf_heap_clear(&model->lane_ends);
    g_free(model);
}

static double capacity_of(const flow_model *model, const pf_resource *resource)
{
    return resource->capacity * (resource->kind == PF_RESOURCE_LINK ? model->payload_share : 1);
}

static lane *lane_of(flow_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    g_autoptr(GPtrArray) limits = g_ptr_array_new();
    for (size_t i = 0; i < path->resources->len; i++) {
        pf_resource *resource = path->resources->pdata[i];
        if (isinf(resource->capacity))
            continue;
        if (!resource->model_state)
            resource->model_state = pf_share_add_resource(
                model->share, capacity_of(model, resource), resource->shared, resource);
        g_ptr_array_add(limits, resource->model_state);
    }
    lane *way = path->model_state = g_new0(lane, 1);
    way->bundle =
        pf_share_add_bundle(model->share, (pf_share_resource **)limits->pdata, limits->len, way);
    g_ptr_array_add(model->lanes, way);
    return way;
}

static double reading(const lane *way, double now_s)
{
    return way->odometer + way->level * (now_s - way->odometer_time_s);
}

static void advance(lane *way, double now_s)
{
    /* Back to zero whenever possible, where a double is finest. */
    way->odometer = way->readings.count ? reading(way, now_s) : 0;
    way->odometer_time_s = now_s;
}

static void schedule(flow_model *model, lane *way)
{
    if (!way->readings.count || way->level <= 0) {
        pf_heap_remove(&model->lane_ends, &way->next_end);
        return;
    }
    double bytes = MAX(pf_heap_first_key(&way->readings) - way->odometer, 0);
    const runner *first = PF_CONTAINER(pf_heap_first(&way->readings), runner, end);
    pf_heap_set(&model->lane_ends, &way->next_end, way->odometer_time_s + bytes / way->level,
                first->cap.id);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    const flow_model *model = state;
    const runner *self = flow->model_state;
    const lane *way = flow->path->model_state;
    double bytes = self->is_capped
                       ? (pf_heap_key(&model->capped_ends, &self->end) - now_s) * self->cap.cap
                       : pf_heap_key(&way->readings, &self->end) - reading(way, now_s);
    return CLAMP(bytes, 0, flow->remaining);
}

/* The lane's odometer is up to date. */
static void enter(flow_model *model, lane *way, runner *self, double bytes, bool is_capped)
{
    self->is_capped = is_capped;
    if (is_capped)
        pf_heap_set(&model->capped_ends, &self->end, way->odometer_time_s + bytes / self->cap.cap,
                    self->cap.id);
    else
        pf_heap_set(&way->readings, &self->end, way->odometer + bytes, self->cap.id);
}

static void leave(flow_model *model, lane *way, runner *self)
{
    pf_heap_remove(self->is_capped ? &model->capped_ends : &way->readings, &self->end);
}

static void start(void *state, pf_flow *flow, double now_s)
{
    flow_model *model = state;
    lane *way = lane_of(model, flow->path);
    runner *self = flow->model_state = pf_spares_take(&model->spares, sizeof *self);
    *self = (runner){.cap = {.cap = flow->rate_cap, .id = flow->id}, .flow = flow};
    advance(way, now_s);
    enter(model, way, self, flow->remaining, flow->rate_cap <= way->level);
    pf_share_add_flow(model->share, way->bundle, &self->cap);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    flow_model *model = state;
    lane *way = flow->path->model_state;
    runner *self = flow->model_state;
    leave(model, way, self);
    pf_blame_set(&way->blame, way->blame.holdup, way->readings.count, now_s);
    pf_share_remove_flow(model->share, way->bundle, &self->cap);
    schedule(model, way);
    pf_spares_give(&model->spares, self);
}

static void resource_changed(void *state, pf_resource *resource)
{
    if (resource->model_state)
        pf_share_set_capacity(((flow_model *)state)->share, resource->model_state,
                              capacity_of(state, resource));
}

static pf_flow *take_ended(void *state, double now_s)
{
    flow_model *model = state;
    runner *self = NULL;
    double last_s = now_s * (1 + PF_SAME_INSTANT);
    if (pf_heap_first_key(&model->capped_ends) <= last_s) {
        self = PF_CONTAINER(pf_heap_first(&model->capped_ends), runner, end);
    } else if (pf_heap_first_key(&model->lane_ends) <= last_s) {
        lane *way = PF_CONTAINER(pf_heap_first(&model->lane_ends), lane, next_end);
        self = PF_CONTAINER(pf_heap_first(&way->readings), runner, end);
        /* Set, not computed, so that flows with the same reading end at the same instant. */
        way->odometer = pf_heap_first_key(&way->readings);
        way->odometer_time_s = now_s;
    } else {
        return NULL;
    }
    pf_flow *flow = self->flow;
    stop(model, flow, now_s);
    return flow;
}

static void cross_level(pf_cap_node *node, void *context)
{
    flow_model *model = context;
    runner *self = PF_CONTAINER(node, runner, cap);
    lane *way = self->flow->path->model_state;
    double bytes = remaining(model, self->flow, model->now_s);
    leave(model, way, self);
    enter(model, way, self, bytes, !self->is_capped);
}

static void set_level(void *context, void *owner, pf_cap_node *caps, double level)
{
    flow_model *model = context;
    lane *way = owner;
    if (level != way->level) {
        advance(way, model->now_s);
        pf_cap_tree_visit(caps, MIN(level, way->level), MAX(level, way->level), cross_level, model);
        way->level = level;
    }
    pf_resource *limiter = way->readings.count ? pf_share_limiter(way->bundle) : NULL;
    pf_blame_set(&way->blame, limiter ? &limiter->crowding : NULL, way->readings.count,
                 model->now_s);
    schedule(model, way);
}

static double next_end(void *state, double now_s)
{
    flow_model *model = state;
    model->now_s = now_s;
    pf_share_solve(model->share, set_level, model);
    return pf_settled_end(
        MIN(pf_heap_first_key(&model->capped_ends), pf_heap_first_key(&model->lane_ends)));
}

static const pf_option option_rows[] = {
    {PF_KEY(options, payload_share, PF_OPT_QUANTITY), .positive = true, .max = 1, .fallback = "1",
     .help = "Of each link's bandwidth; headers take the rest. TCP on Ethernet has about 0.94."},
    {0}};

const pf_network_model pf_model_flow = {
    .table = {.name = "flow",
              .help = "Max-min sharing of links and disks at their nominal bandwidth, after the "
                      "route's latency.",
              .options = option_rows,
              .size = sizeof(options)},

    .open = model_open,
    .close = model_close,
    .start = start,
    .stop = stop,
    .remaining = remaining,
    .resource_changed = resource_changed,
    .take_ended = take_ended,
    .next_end = next_end};
