/* The model "ns-3": each flow is a TCP connection in ns-3, through SimGrid.
 *
 * SimGrid hands ns-3 only routes of one link, so the platform is built again from its wiring: a
 * node for each junction, and a full-duplex cable for each wire. ns-3 then routes by fewest hops.
 */
#include "base/note.h"
#include "engine/simgrid/packets.h"
#include "engine/simgrid/schedule.h"
#include "network/network_model.h"
#include "network/wiring.h"

#include <math.h>

/* ns-3 counts a connection's bytes in 32 bits. A larger file takes several, one after another. */
#define MOST_BYTES 4e9
/* Its clock holds nanoseconds in 63 bits, which last 292 years. */
#define LAST_START_S 9e9
#define CPU_S_PER_BYTE 1.6e-8
/* SimGrid gives each cable a subnet, and has about this many. */
enum { MOST_CABLES = 60000 };

typedef struct options {
    double socket_buffer_bytes;
} options;

typedef struct ns3_model {
    pf_model_context context;
    pf_wiring *wiring;
    GPtrArray *nodes;     /* by junction */
    GHashTable *channels; /* by path, of those that are admitted; NULL within a host */
    GQueue sending;       /* connection *, those of stopped flows too */
    GQueue ended;
    bool has_noted_buffers;
} ns3_model;

typedef struct connection {
    ns3_model *model;
    pf_flow *flow; /* NULL once it is stopped */
    pf_sg_comm *comm;
    double later_bytes;
    GList member;
    GQueue *holder;
} connection;

static const pf_option option_rows[] = {
    {PF_QUANTITY("socket_buffer", options, socket_buffer_bytes, PF_UNIT_BYTES), .positive = true,
     .max = 1e9, .fallback = "128KiB",
     .help = "Of each sender and receiver. A connection moves at most this in a round trip."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    if (!pf_sg_has_ns3())
        pf_fail(err,
                "%s: SimGrid was built without ns-3; install a SimGrid that has it, or choose "
                "another model",
                section->where);
    if (((const options *)section->variant_values)->socket_buffer_bytes < 4000)
        pf_fail(err, "%s: \"socket_buffer\" holds too few segments; give at least 4kB",
                section->where);
}

static void hold_in(connection *self, GQueue *holder)
{
    if (self->holder)
        g_queue_unlink(self->holder, &self->member);
    self->holder = holder;
    if (holder)
        g_queue_push_tail_link(holder, &self->member);
}

static void free_connection(connection *self)
{
    hold_in(self, NULL);
    if (self->comm)
        pf_sg_comm_free(self->comm);
    g_free(self);
}

static double idle(void *context, double now_s)
{
    (void)context, (void)now_s;
    return INFINITY;
}

/* ns-3 would touch a connection that was cancelled while others go on, so all go at once. */
static void hang_up(void *state)
{
    ns3_model *model = state;
    while (model->sending.head)
        free_connection(model->sending.head->data);
}

static bool is_cable(const pf_wire *wire)
{
    return !wire->is_hub && wire->junctions[0] != wire->junctions[1];
}

static void lay_cables(ns3_model *model)
{
    const GPtrArray *wires = pf_wiring_wires(model->wiring);
    if (wires->len > MOST_CABLES) {
        pf_network_refuse(model->context.network,
                          "the platform has over %d links; use a part of it", MOST_CABLES);
        return;
    }
    for (unsigned i = 0; i < pf_wiring_junctions(model->wiring); i++)
        g_ptr_array_add(model->nodes, pf_sg_node_new());
    for (guint i = 0; i < wires->len; i++) {
        const pf_wire *wire = wires->pdata[i];
        if (is_cable(wire))
            pf_sg_cable(model->nodes->pdata[wire->junctions[0]],
                        model->nodes->pdata[wire->junctions[1]], wire->link->capacity,
                        wire->link->latency_s);
    }
    pf_sg_route_cables();
}

static void *model_open(const pf_model_context *context)
{
    ns3_model *model = g_new(ns3_model, 1);
    *model = (ns3_model){.context = *context,
                         .wiring = pf_wiring_new(context->platform),
                         .nodes = g_ptr_array_new(),
                         .channels = g_hash_table_new(NULL, NULL)};
    if (!pf_sg_set_socket_buffers(((const options *)context->options)->socket_buffer_bytes))
        pf_network_refuse(context->network,
                          "this build of ns-3 lets nobody set its buffers; install version 3.37");
    lay_cables(model);
    pf_actor_on_finish(pf_actor_spawn(context->engine, "ns-3", PF_ACTOR_FOLLOWS, idle, model),
                       hang_up);
    return model;
}

static void model_close(void *state)
{
    ns3_model *model = state;
    /* If it is closed half-way. The network frees the connections of its flows. */
    for (connection *self;
         (self = g_queue_peek_head(model->sending.head ? &model->sending : &model->ended));) {
        hold_in(self, NULL);
        g_clear_pointer(&self->comm, pf_sg_comm_free);
        if (!self->flow)
            g_free(self);
    }
    pf_wiring_free(model->wiring);
    g_ptr_array_unref(model->nodes);
    g_hash_table_unref(model->channels);
    g_free(model);
}

/* Whether exactly one walk of at most `hops` cables joins the two junctions. */
static bool is_only_way(const ns3_model *model, unsigned from, unsigned to, guint hops)
{
    const GPtrArray *wires = pf_wiring_wires(model->wiring);
    g_autofree double *walks = g_new0(double, model->nodes->len);
    double arrived = 0;
    walks[from] = 1;
    for (guint step = 0; step < hops; step++) {
        double *longer = g_new0(double, model->nodes->len);
        for (guint i = 0; i < 2 * wires->len; i++) {
            const pf_wire *wire = wires->pdata[i / 2];
            if (is_cable(wire))
                longer[wire->junctions[i % 2]] += walks[wire->junctions[1 - i % 2]];
        }
        g_free(walks);
        walks = longer;
        arrived += walks[to];
    }
    return arrived == 1;
}

static bool has_only_cables(const ns3_model *model, const pf_path *path, const GArray *hops)
{
    pf_network *network = model->context.network;
    for (guint i = 0; i < path->resources->len; i++) {
        const pf_resource *own = path->resources->pdata[i];
        if (own->kind != PF_RESOURCE_LINK && isfinite(own->capacity))
            return pf_network_refuse(network, "the disk \"%s\" has a bandwidth; make it unlimited",
                                     own->name);
    }
    for (guint i = 0; path->source != path->destination && i < hops->len; i++) {
        const pf_hop *hop = &g_array_index(hops, pf_hop, i);
        if (!hop->link->shared)
            return pf_network_refuse(network, "the link \"%s\" is a fat pipe; make it shared",
                                     hop->link->name);
        if (hop->link->capacity < 1)
            return pf_network_refuse(
                network, "the link \"%s\" has under a byte a second; raise that", hop->link->name);
        if (!hop->wire || !is_cable(hop->wire))
            return pf_network_refuse(
                network, "the link \"%s\" is no cable with two ends; put a router in its place",
                hop->link->name);
    }
    return true;
}

static void note_buffers(ns3_model *model, const pf_path *path, const GArray *hops)
{
    double narrowest = INFINITY;
    for (guint i = 0; i < hops->len; i++)
        narrowest = fmin(narrowest, g_array_index(hops, pf_hop, i).link->capacity);
    double needed = narrowest * 2 * pf_path_latency(path);
    if (model->has_noted_buffers ||
        needed <= ((const options *)model->context.options)->socket_buffer_bytes)
        return;
    model->has_noted_buffers = true;
    pf_note(pf_network_findings(model->context.network), PF_NOTE_MODEL_LIMIT,
            "the socket buffers limit each transfer from %s to %s; to fill the route, raise "
            "network.socket_buffer above %s",
            path->source->name, path->destination->name,
            pf_quantity_label(needed, PF_UNIT_BYTES).text);
}

static bool open_channel(ns3_model *model, pf_path *path)
{
    g_autoptr(GArray) hops = pf_wiring_hops(model->wiring, path);
    if (!has_only_cables(model, path, hops))
        return false;
    if (path->source == path->destination) {
        pf_note(pf_network_findings(model->context.network), PF_NOTE_PLATFORM_LIMIT,
                "under ns-3 a transfer within one host takes no time; to hold it to the host's "
                "loopback, choose another model");
        return g_hash_table_insert(model->channels, path, NULL);
    }
    const pf_hop *first = hops->len ? &g_array_index(hops, pf_hop, 0) : NULL;
    const pf_hop *last = first ? first + hops->len - 1 : NULL;
    unsigned from = first ? first->wire->junctions[first->entry] : 0;
    unsigned to = first ? last->wire->junctions[1 - last->entry] : 0;
    if (!first || path->extra_latency_s > 0 || !is_only_way(model, from, to, hops->len))
        return pf_network_refuse(
            model->context.network,
            "it takes the way of fewest links, and the route from %s to %s is not the "
            "only such way; take out the links that rival it",
            path->source->name, path->destination->name);
    note_buffers(model, path, hops);
    pf_wiring_note_duplex(model->wiring, path);
    return g_hash_table_insert(
        model->channels, path,
        pf_sg_channel_between(model->nodes->pdata[from], model->nodes->pdata[to]));
}

static bool admits(void *state, const pf_flow *flow)
{
    ns3_model *model = state;
    if (isfinite(flow->rate_cap))
        return pf_network_refuse(
            model->context.network,
            "a transfer from %s to %s has a rate cap, such as a trace's max_rate, a "
            "learned timing or a job that streams its input; take that out",
            flow->path->source->name, flow->path->destination->name);
    if (pf_engine_now(model->context.engine) > LAST_START_S)
        return pf_network_refuse(model->context.network,
                                 "a transfer starts after 285 years, where its clock ends; give a "
                                 "shorter \"duration\"");
    return g_hash_table_contains(model->channels, flow->path) || open_channel(model, flow->path);
}

static void on_ended(void *context)
{
    connection *self = context;
    if (!self->flow)
        return;
    hold_in(self, &self->model->ended);
    pf_actor_wake_at(self->model->context.actor, pf_sg_clock());
}

static void send_next(connection *self)
{
    double bytes = fmin(self->later_bytes, MOST_BYTES);
    self->later_bytes -= bytes;
    hold_in(self, &self->model->sending);
    self->comm = pf_sg_comm_start(g_hash_table_lookup(self->model->channels, self->flow->path),
                                  bytes, NULL, on_ended, self);
}

static void start(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    ns3_model *model = state;
    connection *self = flow->model_state = g_new(connection, 1);
    *self = (connection){.model = model, .flow = flow, .member.data = self};
    pf_engine_hold(model->context.engine);
    if (flow->path->source != flow->path->destination) {
        self->later_bytes = ceil(flow->remaining);
        send_next(self);
    } else {
        hold_in(self, &model->ended);
    }
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    ns3_model *model = state;
    connection *self = flow->model_state;
    pf_engine_release(model->context.engine);
    if (self->holder == &model->ended) {
        free_connection(self);
        return;
    }
    self->flow = NULL;
    if (!pf_engine_has_ended(model->context.engine))
        pf_network_refuse(model->context.network,
                          "a transfer from %s to %s is cancelled under way, as by a timeout; take "
                          "out the cause",
                          flow->path->source->name, flow->path->destination->name);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state, (void)now_s;
    const connection *self = flow->model_state;
    return self->later_bytes + (self->comm ? pf_sg_comm_remaining(self->comm) : 0);
}

static pf_flow *take_ended(void *state, double now_s)
{
    ns3_model *model = state;
    for (connection *self; (self = g_queue_peek_head(&model->ended));) {
        pf_flow *flow = self->flow;
        if (self->later_bytes <= 0) {
            stop(model, flow, now_s);
            return flow;
        }
        pf_sg_comm_free(self->comm);
        send_next(self);
    }
    return NULL;
}

static double next_end(void *state, double now_s)
{
    return ((const ns3_model *)state)->ended.head ? now_s : INFINITY;
}

static double cpu_s(const void *given, const pf_resource *link)
{
    (void)given;
    return link->shared ? CPU_S_PER_BYTE * link->moved_bytes : 0;
}

static const char *const settings[] = {"network/model:ns-3", NULL};

const pf_network_model pf_model_ns3 = {
    .table = {.name = "ns-3",
              .help = "TCP, packet by packet, in ns-3: the reference for small cases.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .simgrid_settings = settings,
    .adds_latency = true,
    .has_only_fixed_links = true,

    .open = model_open,
    .close = model_close,
    .admits = admits,
    .start = start,
    .stop = stop,
    .remaining = remaining,
    .take_ended = take_ended,
    .next_end = next_end,
    .cpu_s = cpu_s};
