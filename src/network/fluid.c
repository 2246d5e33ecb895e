#include "network/fluid.h"

/* Flows that advance at one speed. */
typedef struct track {
    double speed; /* 0 until it is first solved */
    double odometer;
    double odometer_time_s;
    pf_heap readings;
    pf_heap_node next_end;
} track;

struct pf_fluid_lane {
    pf_bundle *bundle;
    pf_bundle_shape shape;
    double highest_cap; /* the flows with a cap up to this run at it */
    track level;        /* the others, in bytes */
    track paced;        /* in use if `is_paced` */
    pf_blame blame;
    bool is_paced;
    uint16_t streams;
    pf_fluid_lane *next; /* of the same path */
};

typedef struct runner {
    pf_cap_node cap;
    pf_flow *flow;
    pf_fluid_lane *lane;
    track *track;     /* NULL if its end is fixed */
    pf_heap_node end; /* in that track's readings, or the fluid's capped_ends */
} runner;

static void free_lane(void *memory)
{
    pf_fluid_lane *lane = memory;
    pf_heap_clear(&lane->level.readings);
    pf_heap_clear(&lane->paced.readings);
    g_free(lane);
}

pf_fluid *pf_fluid_new(size_t size, const void *options,
                       double (*payload_share)(const pf_fluid *fluid, const pf_resource *link))
{
    pf_fluid *fluid = g_malloc0(size);
    *fluid = (pf_fluid){.payload_share = payload_share,
                        .options = options,
                        .share = pf_share_new(),
                        .lanes = g_ptr_array_new_with_free_func(free_lane)};
    return fluid;
}

void pf_fluid_close(void *fluid)
{
    pf_fluid *self = fluid;
    pf_share_free(self->share);
    pf_spares_clear(&self->spares);
    g_ptr_array_unref(self->lanes);
    pf_heap_clear(&self->capped_ends);
    pf_heap_clear(&self->track_ends);
    g_free(self);
}

static double capacity_of(const pf_fluid *fluid, const pf_resource *resource)
{
    return resource->capacity *
           (resource->kind == PF_RESOURCE_LINK ? fluid->payload_share(fluid, resource) : 1);
}

static pf_fluid_lane *add_lane(pf_fluid *fluid, const pf_flow *flow)
{
    pf_path *path = flow->path;
    g_autoptr(GPtrArray) limits = g_ptr_array_new();
    for (size_t i = 0; i < path->resources->len; i++) {
        pf_resource *resource = path->resources->pdata[i];
        if (isinf(resource->capacity))
            continue;
        if (!resource->model_state)
            resource->model_state = pf_share_add_resource(
                fluid->share, capacity_of(fluid, resource), resource->shared, resource);
        g_ptr_array_add(limits, resource->model_state);
    }
    pf_fluid_lane *lane = g_new(pf_fluid_lane, 1);
    *lane =
        (pf_fluid_lane){.bundle = pf_share_add_bundle(
                            fluid->share, (pf_share_resource **)limits->pdata, limits->len, lane),
                        .shape = PF_PLAIN_SHAPE,
                        .is_paced = flow->is_paced,
                        .streams = flow->streams,
                        .next = path->model_state};
    path->model_state = lane;
    g_ptr_array_add(fluid->lanes, lane);
    pf_fluid_pace_changed(fluid, path);
    return lane;
}

static pf_fluid_lane *lane_of(pf_fluid *fluid, const pf_flow *flow)
{
    for (pf_fluid_lane *lane = flow->path->model_state; lane; lane = lane->next)
        if (lane->streams == flow->streams && lane->is_paced == flow->is_paced)
            return lane;
    return add_lane(fluid, flow);
}

void pf_fluid_shape(pf_fluid *fluid, const pf_flow *flow, double weight, double most_rate)
{
    pf_fluid_lane *lane = lane_of(fluid, flow);
    if (weight == lane->shape.weight && most_rate == lane->shape.most_rate)
        return;
    lane->shape = (pf_bundle_shape){weight, lane->shape.pace, most_rate};
    pf_share_reshape(fluid->share, lane->bundle, lane->shape);
}

void pf_fluid_pace_changed(void *fluid, pf_path *path)
{
    for (pf_fluid_lane *lane = path->model_state; lane; lane = lane->next) {
        if (!lane->is_paced)
            continue;
        lane->shape.pace = path->pace;
        pf_share_reshape(((pf_fluid *)fluid)->share, lane->bundle, lane->shape);
    }
}

bool pf_fluid_is_full(const pf_resource *resource)
{
    return resource->model_state && pf_share_is_full(resource->model_state);
}

static double reading(const track *way, double now_s)
{
    return way->odometer + way->speed * (now_s - way->odometer_time_s);
}

static void advance(track *way, double now_s)
{
    /* Back to zero whenever possible, where a double is finest. */
    way->odometer = way->readings.count ? reading(way, now_s) : 0;
    way->odometer_time_s = now_s;
}

static inline void advance_lane(pf_fluid_lane *lane, double now_s)
{
    advance(&lane->level, now_s);
    if (lane->is_paced)
        advance(&lane->paced, now_s);
}

static inline void schedule(pf_fluid *fluid, track *way)
{
    if (!way->readings.count || way->speed <= 0) {
        pf_heap_remove(&fluid->track_ends, &way->next_end);
        return;
    }
    double left = MAX(pf_heap_first_key(&way->readings) - way->odometer, 0);
    pf_heap_set(&fluid->track_ends, &way->next_end, way->odometer_time_s + left / way->speed,
                pf_heap_first_tie(&way->readings));
}

static inline void schedule_lane(pf_fluid *fluid, pf_fluid_lane *lane)
{
    schedule(fluid, &lane->level);
    if (lane->is_paced)
        schedule(fluid, &lane->paced);
}

static bool is_capped(const runner *self)
{
    return self->track != &self->lane->level;
}

double pf_fluid_remaining(void *fluid, const pf_flow *flow, double now_s)
{
    const runner *self = flow->model_state;
    double left =
        self->track ? pf_heap_key(&self->track->readings, &self->end) - reading(self->track, now_s)
                    : pf_heap_key(&((pf_fluid *)fluid)->capped_ends, &self->end) - now_s;
    double bytes = is_capped(self) ? left * self->cap.cap : left;
    return CLAMP(bytes, 0, flow->remaining);
}

/* The lane's odometers are up to date. */
static void enter(pf_fluid *fluid, runner *self, double bytes, bool runs_at_cap)
{
    pf_fluid_lane *lane = self->lane;
    double left = runs_at_cap ? bytes / self->cap.cap : bytes;
    self->track = !runs_at_cap ? &lane->level : lane->is_paced ? &lane->paced : NULL;
    if (self->track)
        pf_heap_set(&self->track->readings, &self->end, self->track->odometer + left, self->cap.id);
    else
        pf_heap_set(&fluid->capped_ends, &self->end, lane->level.odometer_time_s + left,
                    self->cap.id);
}

static void leave(pf_fluid *fluid, runner *self)
{
    pf_heap_remove(self->track ? &self->track->readings : &fluid->capped_ends, &self->end);
}

void pf_fluid_start(void *fluid, pf_flow *flow, double now_s)
{
    pf_fluid *model = fluid;
    pf_fluid_lane *lane = lane_of(model, flow);
    runner *self = flow->model_state = pf_spares_take(&model->spares, sizeof *self);
    *self = (runner){.cap = {.cap = flow->rate_cap, .id = flow->id}, .flow = flow, .lane = lane};
    advance_lane(lane, now_s);
    enter(model, self, flow->remaining, flow->rate_cap <= lane->highest_cap);
    pf_share_add_flow(model->share, lane->bundle, &self->cap);
}

void pf_fluid_stop(void *fluid, pf_flow *flow, double now_s)
{
    pf_fluid *model = fluid;
    runner *self = flow->model_state;
    pf_fluid_lane *lane = self->lane;
    leave(model, self);
    pf_blame_set(&lane->blame, lane->blame.holdup, lane->level.readings.count, now_s);
    pf_share_remove_flow(model->share, lane->bundle, &self->cap);
    schedule_lane(model, lane);
    pf_spares_give(&model->spares, self);
}

void pf_fluid_resource_changed(void *fluid, pf_resource *resource)
{
    if (resource->model_state)
        pf_share_set_capacity(((pf_fluid *)fluid)->share, resource->model_state,
                              capacity_of(fluid, resource));
}

pf_flow *pf_fluid_take_ended(void *fluid, double now_s)
{
    pf_fluid *model = fluid;
    runner *self = NULL;
    double last_s = now_s * (1 + PF_SAME_INSTANT);
    if (pf_heap_first_key(&model->capped_ends) <= last_s) {
        self = PF_CONTAINER(pf_heap_first(&model->capped_ends), runner, end);
    } else if (pf_heap_first_key(&model->track_ends) <= last_s) {
        track *way = PF_CONTAINER(pf_heap_first(&model->track_ends), track, next_end);
        self = PF_CONTAINER(pf_heap_first(&way->readings), runner, end);
        /* Set, not computed, so that flows with the same reading end at the same instant. */
        way->odometer = pf_heap_first_key(&way->readings);
        way->odometer_time_s = now_s;
    } else {
        return NULL;
    }
    pf_flow *flow = self->flow;
    pf_fluid_stop(model, flow, now_s);
    return flow;
}

static void cross_level(pf_cap_node *node, void *context)
{
    pf_fluid *fluid = context;
    runner *self = PF_CONTAINER(node, runner, cap);
    double bytes = pf_fluid_remaining(fluid, self->flow, fluid->now_s);
    leave(fluid, self);
    enter(fluid, self, bytes, !is_capped(self));
}

static void set_rate(void *context, void *owner, pf_cap_node *caps, double rate)
{
    pf_fluid *fluid = context;
    pf_fluid_lane *lane = owner;
    if (rate != lane->level.speed || lane->shape.pace != lane->paced.speed) {
        double highest_cap = rate / lane->shape.pace;
        advance_lane(lane, fluid->now_s);
        if (caps)
            pf_cap_tree_visit(caps, MIN(highest_cap, lane->highest_cap),
                              MAX(highest_cap, lane->highest_cap), cross_level, fluid);
        lane->highest_cap = highest_cap;
        lane->level.speed = rate;
        lane->paced.speed = lane->shape.pace;
    }
    uint32_t held = lane->level.readings.count;
    pf_resource *limiter = held ? pf_share_limiter(lane->bundle) : NULL;
    pf_blame_set(&lane->blame, limiter ? &limiter->crowding : NULL, held, fluid->now_s);
    schedule_lane(fluid, lane);
}

double pf_fluid_next_end(void *fluid, double now_s)
{
    pf_fluid *model = fluid;
    model->now_s = now_s;
    pf_share_solve(model->share, set_rate, model);
    return pf_settled_end(
        MIN(pf_heap_first_key(&model->capped_ends), pf_heap_first_key(&model->track_ends)));
}
