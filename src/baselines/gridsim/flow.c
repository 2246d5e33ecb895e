/* The model "gridsim-flow": GridSim 5.2's flow network.
 *
 * A marker travels the route and registers the flow on each link; then the bytes drain at one rate.
 * Its oddities: a link gives equal shares and hands on none that is unused; a re-rated flow does
 * not look at its other links; and markers that meet at a router leave a whole file's time apart.
 */
#include "base/note.h"
#include "baselines/gridsim/stations.h"
#include "network/network_model.h"

#include <math.h>

typedef struct runner runner;

/* A flow's place on one resource. */
typedef struct seat {
    GList member;
    pf_resource *resource;
} seat;

struct runner {
    pf_sender sender;
    pf_flow *flow;
    double rate;
    const pf_resource *bottleneck;
    double remaining;
    double since_s; /* NAN while its marker travels */
    pf_heap_node end;
    bool has_disk;
    unsigned seat_count;
    seat seats[];
};

typedef struct flow_model {
    pf_engine *engine;
    pf_wiring *wiring;
    pf_stations *stations;
    GPtrArray *routes;  /* of each path: the stations of its markers */
    GPtrArray *rosters; /* of each resource: a GQueue of runners */
    pf_heap ends;
    uint64_t events;
    bool has_noted_excess;
} flow_model;

static void *model_open(const pf_model_context *context)
{
    flow_model *model = g_new(flow_model, 1);
    *model =
        (flow_model){.engine = context->engine,
                     .wiring = pf_wiring_new(context->platform),
                     .stations = pf_stations_new(),
                     .routes = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
                     .rosters = g_ptr_array_new_with_free_func(g_free)};
    return model;
}

static void model_close(void *state)
{
    flow_model *model = state;
    pf_wiring_free(model->wiring);
    pf_stations_free(model->stations);
    g_ptr_array_unref(model->routes);
    g_ptr_array_unref(model->rosters);
    pf_heap_clear(&model->ends);
    g_free(model);
}

static const GPtrArray *route_of(flow_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    GPtrArray *route = path->model_state = g_ptr_array_new();
    g_ptr_array_add(model->routes, route);
    g_autoptr(GArray) hops = pf_wiring_hops(model->wiring, path);
    for (guint i = 0; i < hops->len; i++) {
        const pf_hop *hop = &g_array_index(hops, pf_hop, i);
        if (i && hop->link->shared)
            g_ptr_array_add(route, pf_stations_find(model->stations, hop->link,
                                                    PF_STATION_EAGER_PORT, hop->entry));
        g_ptr_array_add(route, pf_stations_find(model->stations, hop->link, PF_STATION_LINE, 0));
    }
    return route;
}

static double share_of(const pf_resource *resource)
{
    const GQueue *roster = resource->model_state;
    return resource->capacity / (resource->shared ? MAX(roster->length, 1) : 1);
}

static double left_at(const runner *self, double now_s)
{
    return now_s > self->since_s ? fmax(self->remaining - (now_s - self->since_s) * self->rate, 0)
                                 : self->remaining;
}

static void set_rate(runner *self, const pf_resource *resource)
{
    self->rate = fmin(share_of(resource), self->flow->rate_cap);
    self->bottleneck = resource;
}

/* A flow's rate may lie above its share of some link. GridSim has no disks, so a flow that passes
 * one is spared that oddity. */
static void check_rate(flow_model *model, runner *self)
{
    for (unsigned i = 0; i < self->seat_count; i++) {
        const pf_resource *resource = self->seats[i].resource;
        if (self->rate <= share_of(resource))
            continue;
        if (self->has_disk) {
            set_rate(self, resource);
        } else if (!model->has_noted_excess) {
            model->has_noted_excess = true;
            pf_note(pf_network_findings(self->flow->path->network), PF_NOTE_MODEL_LIMIT,
                    "as in GridSim, a flow's rate does not heed all its links, so \"%s\" may carry "
                    "more than its bandwidth; to prevent that, choose the network model flow",
                    resource->name);
        }
    }
}

static void drain_from(flow_model *model, runner *self, double since_s)
{
    check_rate(model, self);
    self->since_s = since_s;
    pf_heap_set(&model->ends, &self->end, since_s + self->remaining / self->rate, model->events++);
}

static void rerate(flow_model *model, runner *self, const pf_resource *resource, double now_s)
{
    if (isnan(self->since_s))
        return;
    self->remaining = trunc(left_at(self, now_s));
    set_rate(self, resource);
    drain_from(model, self, fmax(now_s, self->since_s));
}

static void slow_down_others(flow_model *model, const pf_resource *resource, double now_s)
{
    double share = share_of(resource);
    for (const GList *at = ((GQueue *)resource->model_state)->head; at; at = at->next)
        if (((runner *)at->data)->rate > share)
            rerate(model, at->data, resource, now_s);
}

static void speed_up_others(flow_model *model, const pf_resource *resource, double now_s)
{
    double share = share_of(resource);
    for (const GList *at = ((GQueue *)resource->model_state)->head; at; at = at->next) {
        runner *other = at->data;
        if (other->bottleneck == resource && other->rate < fmin(share, other->flow->rate_cap))
            rerate(model, other, resource, now_s);
    }
}

static void take_seat(flow_model *model, runner *self, pf_resource *resource, double now_s)
{
    if (!resource->model_state) {
        resource->model_state = g_new0(GQueue, 1);
        g_ptr_array_add(model->rosters, resource->model_state);
    }
    seat *own = &self->seats[self->seat_count++];
    *own = (seat){{.data = self}, resource};
    g_queue_push_tail_link(resource->model_state, &own->member);
    if (share_of(resource) < self->rate)
        set_rate(self, resource);
    slow_down_others(model, resource, now_s);
}

static void move_marker(flow_model *model, runner *self, unsigned stage, double now_s)
{
    const GPtrArray *route = route_of(model, self->flow->path);
    if (stage == route->len) {
        drain_from(model, self, now_s + self->flow->path->extra_latency_s);
        return;
    }
    pf_station *station = route->pdata[stage];
    if (station->kind == PF_STATION_LINE)
        take_seat(model, self, station->resource, now_s);
    pf_stations_enter(model->stations, station, (pf_item){&self->sender, self->remaining, stage}, 1,
                      0, now_s);
}

/* GridSim has neither caps nor shared disks. A cap bounds the rate, and a disk is one more link. */
static void start(void *state, pf_flow *flow, double now_s)
{
    const GPtrArray *resources = flow->path->resources;
    runner *self = flow->model_state = g_malloc(sizeof *self + resources->len * sizeof(seat));
    *self = (runner){.sender.holds = 1,
                     .flow = flow,
                     .rate = flow->rate_cap,
                     .remaining = flow->remaining,
                     .since_s = NAN};
    for (guint i = 0; i < resources->len; i++) {
        pf_resource *resource = resources->pdata[i];
        if (resource->kind != PF_RESOURCE_LINK && isfinite(resource->capacity)) {
            self->has_disk = true;
            take_seat(state, self, resource, now_s);
        }
    }
    move_marker(state, self, 0, now_s);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    flow_model *model = state;
    runner *self = flow->model_state;
    pf_heap_remove(&model->ends, &self->end);
    for (unsigned i = 0; i < self->seat_count; i++)
        g_queue_unlink(self->seats[i].resource->model_state, &self->seats[i].member);
    for (unsigned i = 0; i < self->seat_count; i++)
        speed_up_others(model, self->seats[i].resource, now_s);
    pf_sender_leave(&self->sender);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state;
    return left_at(flow->model_state, now_s);
}

static void resource_changed(void *state, pf_resource *resource)
{
    flow_model *model = state;
    if (!resource->model_state)
        return;
    slow_down_others(model, resource, pf_engine_now(model->engine));
    speed_up_others(model, resource, pf_engine_now(model->engine));
}

static pf_flow *take_ended(void *state, double now_s)
{
    flow_model *model = state;
    while (pf_heap_first_key(&model->ends) > now_s) {
        pf_item marker;
        if (pf_stations_next_s(model->stations) > now_s)
            return NULL;
        if (pf_stations_release(model->stations, &marker, now_s))
            move_marker(model, (runner *)marker.sender, marker.stage + 1, now_s);
    }
    pf_flow *flow = PF_CONTAINER(pf_heap_first(&model->ends), runner, end)->flow;
    stop(model, flow, now_s);
    return flow;
}

static double next_end(void *state, double now_s)
{
    (void)now_s;
    const flow_model *model = state;
    return fmin(pf_heap_first_key(&model->ends), pf_stations_next_s(model->stations));
}

const pf_network_model pf_model_gridsim_flow = {
    .table = {.name = "gridsim-flow",
              .help = "GridSim 5.2's flow network, with its oddities: a baseline."},
    .adds_latency = true,
    .open = model_open,
    .close = model_close,
    .start = start,
    .stop = stop,
    .remaining = remaining,
    .resource_changed = resource_changed,
    .take_ended = take_ended,
    .next_end = next_end};
