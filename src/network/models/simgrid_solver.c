/* The models "cm02" and "lv08": each flow is a communication for SimGrid's own solver, over the
 * platform's own links and disks.
 *
 * SimGrid fixes a communication's terms when it starts, and gets them wrong when a link changes. So
 * they are worked out here, again at each change, and the network waits out the latency. */
#include "engine/simgrid/schedule.h"
#include "engine/simgrid/traffic.h"
#include "network/network_model.h"

#include <math.h>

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
    GQueue sending; /* message * */
    GQueue ended;
} simgrid_model;

typedef struct message {
    simgrid_model *model;
    pf_flow *flow;
    pf_sg_comm *comm;
    GList member;
    bool has_ended;
} message;

static void mirror(pf_resource *resource, pf_sg_resource *twin)
{
    resource->model_state = twin;
    pf_sg_resource_set(twin, resource->capacity, resource->latency_s);
}

static void follow_outage(void *context)
{
    const pf_resource *link = context;
    pf_sg_resource_switch(link->model_state, !pf_resource_is_down(link));
}

static void mirror_link(pf_resource *link)
{
    mirror(link, pf_sg_link(link->name));
    pf_resource_watch(link, follow_outage, link);
}

/* All of it from the start, since other actors may use what no flow does. */
static void mirror_platform(const pf_platform *platform)
{
    const GPtrArray *links = pf_platform_links(platform);
    const GPtrArray *hosts = pf_platform_hosts(platform);
    for (guint i = 0; i < links->len; i++)
        mirror_link(links->pdata[i]);
    for (guint i = 0; i < hosts->len; i++) {
        const pf_host *host = hosts->pdata[i];
        for (guint j = 0; j < host->disks->len; j++) {
            const pf_disk *disk = host->disks->pdata[j];
            mirror(disk->read, pf_sg_disk(host->name, disk->name, false));
            mirror(disk->write, pf_sg_disk(host->name, disk->name, true));
        }
    }
}

/* One that the platform file does not have: an element's own bandwidth, or a node's link. */
static void mirror_added(pf_resource *resource, const pf_path *path)
{
    bool is_written = g_strcmp0(resource->role, "writes") == 0;
    const pf_host *host = is_written ? path->destination : path->source;
    g_autofree char *disk_name = g_strconcat("petaflow ", resource->name, NULL);
    if (resource->kind == PF_RESOURCE_LINK)
        mirror_link(resource);
    else if (resource->role)
        mirror(resource, pf_sg_disk(host->name, disk_name, is_written));
    else
        mirror(resource, pf_sg_link(NULL));
}

static simgrid_model *open_model(const pf_model_context *context)
{
    simgrid_model *model = g_new(simgrid_model, 1);
    *model = (simgrid_model){.context = *context};
    mirror_platform(context->platform);
    return model;
}

static void *open_cm02(const pf_model_context *context)
{
    pf_sg_share_evenly();
    return open_model(context);
}

static void *open_lv08(const pf_model_context *context)
{
    const pf_platform_file *file = pf_platform_source(context->platform);
    simgrid_model *model = open_model(context);
    model->models_tcp = true;
    model->tcp = (tcp_terms){pf_platform_setting_or(file, "network/latency-factor", 13.01),
                             pf_platform_setting_or(file, "network/bandwidth-factor", 0.97),
                             pf_platform_setting_or(file, "network/weight-S", 20537),
                             pf_platform_setting_or(file, "network/TCP-gamma", 4194304)};
    return model;
}

static void model_close(void *state)
{
    const simgrid_model *model = state;
    for (const GList *member = model->sending.head; member; member = member->next)
        pf_sg_comm_free(((message *)member->data)->comm);
    for (const GList *member = model->ended.head; member; member = member->next)
        pf_sg_comm_free(((message *)member->data)->comm);
    g_free(state);
}

static double delay_s(void *state, pf_path *path, const pf_flow_terms *terms)
{
    const simgrid_model *model = state;
    return (terms->bytes > 0 ? model->tcp.latency_factor : 1) * pf_path_latency(path);
}

static GPtrArray *twins_of(const GPtrArray *resources, const pf_path *path)
{
    GPtrArray *twins = g_ptr_array_new();
    for (size_t i = 0; i < resources->len; i++) {
        pf_resource *resource = resources->pdata[i];
        if (isinf(resource->capacity))
            continue;
        if (!resource->model_state)
            mirror_added(resource, path);
        g_ptr_array_add(twins, resource->model_state);
    }
    return twins;
}

static pf_sg_channel *channel_of(const simgrid_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    g_autoptr(GPtrArray) forward = twins_of(path->resources, path);
    g_autoptr(GPtrArray) back =
        model->models_tcp ? twins_of(pf_path_way_back(path), path) : g_ptr_array_new();
    return path->model_state = pf_sg_channel_new(forward, back);
}

static pf_sg_terms terms_of(const simgrid_model *model, const pf_flow *flow)
{
    if (!model->models_tcp)
        return (pf_sg_terms){PF_SG_EVEN_WEIGHT, flow->rate_cap};
    const GPtrArray *resources = flow->path->resources;
    double latency_s = pf_path_latency(flow->path);
    double weight = latency_s;
    double least = INFINITY;
    for (size_t i = 0; i < resources->len; i++) {
        double capacity = ((pf_resource *)resources->pdata[i])->capacity;
        least = fmin(least, capacity);
        weight += model->tcp.weight_bytes / capacity;
    }
    /* Like SimGrid's own bound, it includes the narrowest link. That decides how its solver treats
     * flows of unequal weight on a fat pipe. */
    double factor = model->tcp.bandwidth_factor;
    double ceiling = fmin(least, model->tcp.window_bytes / (2 * latency_s)) * factor;
    return (pf_sg_terms){latency_s > 0 ? weight : 1,
                         fmin(fmin(flow->rate_cap, ceiling) / factor, least)};
}

static void on_ended(void *context)
{
    message *self = context;
    self->has_ended = true;
    g_queue_unlink(&self->model->sending, &self->member);
    g_queue_push_tail_link(&self->model->ended, &self->member);
    pf_actor_wake_at(self->model->context.actor, pf_settled_end(pf_sg_clock()));
}

static void start(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    simgrid_model *model = state;
    message *self = flow->model_state = g_new(message, 1);
    *self = (message){.model = model, .flow = flow, .member.data = self};
    g_queue_push_tail_link(&model->sending, &self->member);
    pf_engine_hold(model->context.engine);
    pf_sg_terms terms = terms_of(model, flow);
    self->comm =
        pf_sg_comm_start(channel_of(model, flow->path), flow->remaining, &terms, on_ended, self);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    simgrid_model *model = state;
    message *self = g_steal_pointer(&flow->model_state);
    pf_sg_comm_free(self->comm);
    g_queue_unlink(self->has_ended ? &model->ended : &model->sending, &self->member);
    pf_engine_release(model->context.engine);
    g_free(self);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state, (void)now_s;
    return pf_sg_comm_remaining(((message *)flow->model_state)->comm);
}

static void resource_changed(void *state, pf_resource *resource)
{
    if (!resource->model_state)
        return;
    pf_sg_resource_set(resource->model_state, resource->capacity, resource->latency_s);
    for (size_t i = 0; i < resource->paths->len; i++) {
        const pf_path *path = resource->paths->pdata[i];
        for (const GList *member = path->flows.head; member; member = member->next) {
            const pf_flow *flow = member->data;
            pf_sg_terms terms = terms_of(state, flow);
            if (flow->state == PF_FLOW_MOVING)
                pf_sg_comm_set_terms(((message *)flow->model_state)->comm, &terms);
        }
    }
}

static pf_flow *take_ended(void *state, double now_s)
{
    const message *first = g_queue_peek_head(&((simgrid_model *)state)->ended);
    pf_flow *flow = first ? first->flow : NULL;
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
static const char *const cm02_settings[] = {
    "network/model:CM02",         "network/optim:Lazy",       "network/crosstraffic:0",
    "network/bandwidth-factor:1", "network/latency-factor:1", "network/weight-S:0",
    "network/TCP-gamma:1e30",     "maxmin/precision:1e-10",   NULL};
static const char *const lv08_settings[] = {"network/model:LV08", "network/optim:Lazy", NULL};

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
    .delay_s = delay_s,
    .open = open_lv08,
    OPERATIONS};
