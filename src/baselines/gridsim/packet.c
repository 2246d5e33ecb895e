/* The model "gridsim-packet": GridSim 5.2's packet network.
 *
 * Its oddities: there are no headers, losses or acknowledgements, and a whole file joins its host's
 * queue at once, so that one host's transfers go one after another. */
#include "base/chance/distribution.h"
#include "base/note.h"
#include "base/options/conditions.h"
#include "baselines/gridsim/stations.h"
#include "network/network_model.h"

#include <math.h>

/* About 1 GB of memory. Queues have no bound, and fill before a narrow link. */
enum { MOST_BATCHES = 12000000 };
/* Measured on one link: a port and a line. */
#define CPU_S_PER_PACKET 1.5e-7

typedef enum scheduler { FIFO, SCFQ } scheduler;

typedef struct weight_config {
    pf_distribution weight;
} weight_config;

typedef struct options {
    int scheduler;
    pf_sections classes;
    double mtu_bytes;
} options;

typedef struct stage {
    pf_station *station;
    double mtu_bytes; /* infinite where packets are not cut */
    bool is_fair;
} stage;

typedef struct route {
    GArray *stages;
    double fat_rate; /* of its narrowest fat pipe, which is a cap on each flow */
    double first_mtu_bytes;
} route;

typedef struct runner {
    pf_sender sender;
    pf_flow *flow;
    double undelivered;
    double weight;
    double *stamps; /* by stage: of the last packet of its ends and class */
    double unpaced; /* bytes that its cap has yet to let go */
    pf_heap_node pace;
} runner;

typedef struct packet_model {
    pf_model_context context;
    pf_wiring *wiring;
    pf_stations *stations;
    GPtrArray *routes;
    GHashTable *streams; /* stamps, by ends and class */
    pf_heap paces;
    bool *has_met; /* by class, and last for all other activities */
} packet_model;

static const pf_option weight_options[] = {
    {PF_KEY(weight_config, weight, PF_OPT_DISTRIBUTION), .positive = true, .required = true,
     .help = "Its share of a router's port, against the others that wait there."},
    {0}};
static const pf_table weight_table = {
    .options = weight_options, .size = sizeof(weight_config), .shorthand = "weight"};

static const char *const schedulers[] = {[FIFO] = "fifo", [SCFQ] = "scfq", NULL};
static const pf_option option_rows[] = {
    {PF_KEY(options, scheduler, PF_OPT_CHOICE), .choices = schedulers, .fallback = "fifo",
     .help = "How routers order packets: by arrival, or by self-clocked fair queueing."},
    {PF_KEY(options, classes, PF_OPT_MAP), .table = &weight_table, .needs = "scheduler=scfq",
     .help = "For scfq: the weight of each activity. Any other has 1."},
    {PF_QUANTITY("mtu", options, mtu_bytes, PF_UNIT_BYTES), .positive = true, .fallback = "1500B",
     .help = "Of links that have no property mtu."},
    {0}};

static double mtu_of(const options *given, const pf_resource *link)
{
    return ceil(link->mtu_bytes > 0 ? link->mtu_bytes : given->mtu_bytes);
}

static void free_route(void *memory)
{
    g_array_unref(((route *)memory)->stages);
    g_free(memory);
}

static void *model_open(const pf_model_context *context)
{
    packet_model *model = g_new(packet_model, 1);
    *model = (packet_model){
        .context = *context,
        .wiring = pf_wiring_new(context->platform),
        .stations = pf_stations_new(),
        .routes = g_ptr_array_new_with_free_func(free_route),
        .has_met = g_new0(bool, ((const options *)context->options)->classes.count + 1),
        .streams = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    return model;
}

static void model_close(void *state)
{
    packet_model *model = state;
    pf_wiring_free(model->wiring);
    pf_stations_free(model->stations);
    g_ptr_array_unref(model->routes);
    g_hash_table_unref(model->streams);
    g_free(model->has_met);
    pf_heap_clear(&model->paces);
    g_free(model);
}

static void add_stage(route *way, pf_station *station, double mtu_bytes, bool is_fair)
{
    const stage added = {station, mtu_bytes, is_fair};
    g_array_append_val(way->stages, added);
}

/* GridSim has no shared disks. Each is one more port, ahead of the links. */
static route *route_of(packet_model *model, pf_path *path)
{
    if (path->model_state)
        return path->model_state;
    const options *given = model->context.options;
    g_autoptr(GArray) hops = pf_wiring_hops(model->wiring, path);
    route *way = path->model_state = g_new(route, 1);
    *way = (route){g_array_new(FALSE, FALSE, sizeof(stage)), INFINITY,
                   hops->len ? mtu_of(given, g_array_index(hops, pf_hop, 0).link)
                             : ceil(given->mtu_bytes)};
    g_ptr_array_add(model->routes, way);
    pf_wiring_note_duplex(model->wiring, path);
    for (guint i = 0; i < path->resources->len; i++) {
        pf_resource *disk = path->resources->pdata[i];
        if (disk->kind != PF_RESOURCE_LINK && isfinite(disk->capacity))
            add_stage(way, pf_stations_find(model->stations, disk, PF_STATION_PORT, 0),
                      way->first_mtu_bytes, false);
    }
    for (guint i = 0; i < hops->len; i++) {
        const pf_hop *hop = &g_array_index(hops, pf_hop, i);
        if (hop->link->shared)
            add_stage(way,
                      pf_stations_find(model->stations, hop->link, PF_STATION_PORT, hop->entry),
                      mtu_of(given, hop->link), i > 0 && given->scheduler == SCFQ);
        else
            way->fat_rate = fmin(way->fat_rate, hop->link->capacity);
        add_stage(way, pf_stations_find(model->stations, hop->link, PF_STATION_LINE, 0), INFINITY,
                  false);
    }
    return way;
}

static void queue(packet_model *model, runner *self, pf_item packet, uint64_t count, double now_s)
{
    const route *way = self->flow->path->model_state;
    const stage *at = &g_array_index(way->stages, stage, packet.stage);
    if (!at->is_fair && count)
        pf_stations_enter(model->stations, at->station, packet, count, 0, now_s);
    for (uint64_t i = 0; at->is_fair && i < count; i++) {
        double *stamp = &self->stamps[packet.stage];
        *stamp = fmax(at->station->released_stamp, *stamp) + packet.bytes / self->weight;
        pf_stations_enter(model->stations, at->station, packet, 1, *stamp, now_s);
    }
}

/* Returns whether that was the flow's last byte, past its last stage. */
static bool forward(packet_model *model, runner *self, double bytes, unsigned next, double now_s)
{
    const route *way = self->flow->path->model_state;
    if (next == way->stages->len)
        return (self->undelivered -= bytes) <= 0;
    double size = fmin(g_array_index(way->stages, stage, next).mtu_bytes, bytes);
    double whole = floor(bytes / size);
    queue(model, self, (pf_item){&self->sender, size, next}, (uint64_t)whole, now_s);
    queue(model, self, (pf_item){&self->sender, bytes - whole * size, next}, bytes > whole * size,
          now_s);
    return false;
}

static void join_stream(packet_model *model, runner *self, guint stages)
{
    const pf_flow *flow = self->flow;
    const pf_sections *classes = &((const options *)model->context.options)->classes;
    size_t index = 0;
    while (index < classes->count && g_strcmp0(classes->items[index].name, flow->activity) != 0)
        index++;
    model->has_met[index] = true;
    if (index < classes->count)
        self->weight =
            pf_distribution_mean(&((const weight_config *)classes->items[index].values)->weight);
    char *key = g_strdup_printf("%p %zu", (const void *)flow->path, index);
    self->stamps = g_hash_table_lookup(model->streams, key);
    if (self->stamps) {
        g_free(key);
        return;
    }
    self->stamps = g_new0(double, stages);
    g_hash_table_insert(model->streams, key, self->stamps);
}

static void note_doubts(const void *state, pf_error *err)
{
    const packet_model *model = state;
    const options *given = model->context.options;
    pf_unused unused = {0};
    for (size_t i = 0; given->scheduler == SCFQ && i < given->classes.count; i++) {
        const pf_section *class = &given->classes.items[i];
        if (!model->has_met[i])
            pf_unused_add(&unused, "no transfer had that activity", "%s", class->path);
        else if (((const weight_config *)class->values)->weight.law)
            pf_note(err, PF_NOTE_MODEL_LIMIT,
                    "%s.weight: only the mean of its distribution is used", class->path);
    }
    pf_unused_note(&unused, err);
}

static double cap_of(const pf_flow *flow)
{
    return fmin(flow->rate_cap, ((const route *)flow->path->model_state)->fat_rate);
}

static double next_paced_bytes(const runner *self)
{
    const route *way = self->flow->path->model_state;
    return isinf(cap_of(self->flow)) ? self->unpaced : fmin(self->unpaced, way->first_mtu_bytes);
}

static void pace(packet_model *model, runner *self, double from_s)
{
    if (self->unpaced > 0)
        pf_heap_set(&model->paces, &self->pace,
                    from_s + next_paced_bytes(self) / cap_of(self->flow), self->flow->id);
    else
        pf_heap_remove(&model->paces, &self->pace);
}

/* GridSim has no caps either. A cap lets the packets into the first queue one by one. */
static void start(void *state, pf_flow *flow, double now_s)
{
    packet_model *model = state;
    const route *way = route_of(model, flow->path);
    runner *self = flow->model_state = g_new(runner, 1);
    *self = (runner){.sender.holds = 1,
                     .flow = flow,
                     .undelivered = ceil(flow->remaining),
                     .weight = 1,
                     .unpaced = ceil(flow->remaining)};
    if (((const options *)model->context.options)->scheduler == SCFQ)
        join_stream(model, self, way->stages->len + 1);
    pace(model, self, now_s + flow->path->extra_latency_s);
}

static void stop(void *state, pf_flow *flow, double now_s)
{
    (void)now_s;
    runner *self = flow->model_state;
    pf_heap_remove(&((packet_model *)state)->paces, &self->pace);
    pf_sender_leave(&self->sender);
}

static double remaining(void *state, const pf_flow *flow, double now_s)
{
    (void)state, (void)now_s;
    return ((const runner *)flow->model_state)->undelivered;
}

static pf_flow *take_ended(void *state, double now_s)
{
    packet_model *model = state;
    pf_item packet = {0};
    for (bool is_last = false; !is_last;) {
        if (pf_heap_first_key(&model->paces) <= now_s) {
            runner *self = PF_CONTAINER(pf_heap_first(&model->paces), runner, pace);
            packet = (pf_item){&self->sender, next_paced_bytes(self), 0};
            self->unpaced -= packet.bytes;
            pace(model, self, now_s);
        } else if (pf_stations_next_s(model->stations) > now_s) {
            return NULL;
        } else if (pf_stations_release(model->stations, &packet, now_s)) {
            packet.stage++;
        } else {
            continue;
        }
        is_last = forward(model, (runner *)packet.sender, packet.bytes, packet.stage, now_s);
    }
    pf_flow *flow = ((runner *)packet.sender)->flow;
    stop(model, flow, now_s);
    return flow;
}

static double next_end(void *state, double now_s)
{
    (void)now_s;
    const packet_model *model = state;
    if (pf_stations_batches(model->stations) > MOST_BATCHES)
        pf_network_refuse(
            model->context.network,
            "its queues hold over %d million packets; raise network.mtu, or send less",
            MOST_BATCHES / 1000000);
    return fmin(pf_heap_first_key(&model->paces), pf_stations_next_s(model->stations));
}

static double cpu_s(const void *given, const pf_resource *link)
{
    return CPU_S_PER_PACKET * link->moved_bytes / mtu_of(given, link);
}

const pf_network_model pf_model_gridsim_packet = {
    .table = {.name = "gridsim-packet",
              .help = "GridSim 5.2's packet network, with its oddities: a baseline.",
              .options = option_rows,
              .size = sizeof(options)},
    .adds_latency = true,
    .reads_mtu = true,
    .open = model_open,
    .note_doubts = note_doubts,
    .close = model_close,
    .start = start,
    .stop = stop,
    .remaining = remaining,
    .take_ended = take_ended,
    .next_end = next_end,
    .cpu_s = cpu_s};
