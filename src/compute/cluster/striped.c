#include "compute/cluster/striped.h"

#include "storage/stripe.h"

#include <math.h>

typedef struct service {
    pf_node *node;
    pf_storage *storage;
    pf_resource *queue; /* which its reads and writes share, as flows */
    double free_s;
} service;

typedef struct operation operation;

/* The chunks of one access that one service handles. */
typedef struct stream {
    pf_client client;
    operation *owner;
    service *server;
    pf_pair *pair;
    double unsent_bytes;
    double link_rate;
} stream;

struct operation {
    pf_striped *store;
    pf_striped_access access;
    unsigned transfers;
    pf_heap_node end;
    GList member;
    stream streams[];
};

struct pf_striped {
    pf_cluster *cluster;
    pf_striped_terms terms;
    pf_actor *actor;
    service *services;
    double manager_free_s, manager_work_s;
    GQueue open;
    pf_heap ends;
    uint64_t ended;
};

static double serving_s(const pf_striped *store, pf_direction direction, pf_stripe_part part)
{
    return part.blocks * store->terms.times.request_s +
           part.bytes / store->terms.times.rates[direction];
}

/* What a service gives while it has whole chunks to work on. */
static double steady_rate(const pf_striped *store, pf_direction direction)
{
    double bytes = store->terms.chunk_bytes;
    return bytes / serving_s(store, direction, (pf_stripe_part){bytes, 1});
}

static double step(void *context, double now_s)
{
    pf_striped *store = context;
    while (pf_heap_first_key(&store->ends) <= now_s) {
        operation *done = PF_CONTAINER(pf_heap_first(&store->ends), operation, end);
        pf_heap_remove(&store->ends, &done->end);
        g_queue_unlink(&store->open, &done->member);
        done->access.ended(done->access.context);
        g_free(done);
    }
    return pf_heap_first_key(&store->ends);
}

static bool open_service(pf_striped *store, guint index, pf_error *err)
{
    service *own = &store->services[index];
    own->node = &store->cluster->nodes[store->terms.first_node + index];
    g_autofree char *name = g_strconcat("store@", own->node->host->name, NULL);
    own->storage =
        pf_storages_add_sink(store->cluster->grid->storages,
                             &(pf_setting){name, store->cluster->where}, own->node->host, err);
    if (!own->storage || store->terms.follows_chunks)
        return own->storage != NULL;
    double fastest = fmax(steady_rate(store, PF_READ), steady_rate(store, PF_WRITE));
    own->queue = pf_resource_new(name, PF_RESOURCE_STORAGE, fastest);
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        own->storage->devices[direction] = own->queue;
        if (steady_rate(store, direction) < fastest)
            own->storage->ports[direction]->capacity = steady_rate(store, direction);
    }
    return true;
}

pf_striped *pf_striped_new(pf_cluster *cluster, const pf_striped_terms *terms, pf_error *err)
{
    pf_striped *store = g_new(pf_striped, 1);
    *store = (pf_striped){
        .cluster = cluster, .terms = *terms, .services = g_new0(service, terms->services)};
    for (guint i = 0; i < terms->services; i++) {
        if (!open_service(store, i, err)) {
            pf_striped_free(store);
            return NULL;
        }
    }
    store->actor =
        pf_actor_spawn(cluster->grid->engine, "striped store", PF_ACTOR_WORKS, step, store);
    return store;
}

void pf_striped_free(pf_striped *store)
{
    if (!store)
        return;
    for (guint i = 0; i < store->terms.services; i++)
        g_clear_pointer(&store->services[i].queue, pf_resource_free);
    pf_heap_clear(&store->ends);
    while (store->open.head)
        g_free(g_queue_pop_head_link(&store->open)->data);
    g_free(store->services);
    g_free(store);
}

static double now_of(const pf_striped *store)
{
    return pf_engine_now(store->cluster->grid->engine);
}

/* Returns when the answer is back. */
static double ask_manager(pf_striped *store, double asked_s)
{
    double way_s = 2 * store->cluster->network.latency_s;
    store->manager_free_s =
        fmax(store->manager_free_s, asked_s + way_s) + store->terms.times.manager_s;
    store->manager_work_s += store->terms.times.manager_s;
    return store->manager_free_s + way_s;
}

static void end_at(operation *self, double time_s)
{
    pf_heap_set(&self->store->ends, &self->end, time_s, self->store->ended++);
    pf_actor_wake_at(self->store->actor, time_s);
}

/* The bytes follow once the service has spent `alone_s` on them, and then `more_s` has passed. */
static void submit(stream *self, double bytes, double from_s, double alone_s, double more_s,
                   double cap)
{
    pf_striped *store = self->owner->store;
    if (alone_s > 0)
        from_s = self->server->free_s = fmax(self->server->free_s, from_s) + alone_s;
    self->unsent_bytes -= bytes;
    self->owner->transfers++;
    bool is_read = self->owner->access.direction == PF_READ;
    pf_manager_submit(store->cluster->grid->manager,
                      &(pf_transfer){.client = &self->client,
                                     .pair = self->pair,
                                     .name = self->owner->access.name,
                                     .bytes = llround(bytes),
                                     .rate_cap = cap,
                                     .wait_s = from_s + more_s - now_of(store),
                                     .count = 1,
                                     .usage.type = is_read ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD,
                                     .traffic.activity = is_read ? "task input" : "task output",
                                     .skips_queue = true,
                                     .is_scratch = true});
}

static void send_chunk(stream *self, double from_s)
{
    const pf_striped *store = self->owner->store;
    pf_stripe_part chunk = {fmin(self->unsent_bytes, store->terms.chunk_bytes), 1};
    if (chunk.bytes > 0)
        submit(self, chunk.bytes, from_s, serving_s(store, self->owner->access.direction, chunk), 0,
               INFINITY);
}

/* The flow runs at the rate of whole chunks. So it first waits for what a short chunk costs beyond
 * that, and for the one chunk that is served before any can be sent. */
static void send_as_flow(stream *self, pf_stripe_part part, double from_s)
{
    const pf_striped *store = self->owner->store;
    pf_direction direction = self->owner->access.direction;
    pf_stripe_part first = {fmin(part.bytes, store->terms.chunk_bytes), 1};
    double short_s = serving_s(store, direction, part) - part.bytes / steady_rate(store, direction);
    double served_s = first.bytes / steady_rate(store, direction),
           sent_s = first.bytes / self->link_rate;
    double window = fmin(store->terms.times.in_flight, part.blocks);
    double round_s = served_s + sent_s + (part.blocks > 1 ? pf_pair_latency(self->pair) : 0);
    double cap = window > 1 || part.blocks > 1 ? window * first.bytes / round_s : INFINITY;
    bool overlaps = window > 1 || isinf(cap);
    submit(self, part.bytes, from_s, short_s, overlaps ? fmin(served_s, sent_s) : 0, cap);
}

static void on_sent(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    (void)transfer, (void)outcome; /* faults name the platform's links and hosts, and no node */
    stream *self = PF_CONTAINER(client, stream, client);
    operation *owner = self->owner;
    double now_s = now_of(owner->store);
    send_chunk(self, now_s);
    if (!--owner->transfers)
        end_at(owner,
               owner->access.direction == PF_WRITE ? ask_manager(owner->store, now_s) : now_s);
}

static void open_stream(operation *owner, stream *self, guint server_node, guint client_node,
                        pf_stripe_part part, double from_s)
{
    pf_striped *store = owner->store;
    const pf_cluster *cluster = store->cluster;
    service *server = &store->services[server_node - store->terms.first_node];
    pf_storage *client = cluster->nodes[client_node].client;
    bool is_read = owner->access.direction == PF_READ;
    *self = (stream){{.ended = on_sent},
                     owner,
                     server,
                     pf_manager_pair(cluster->grid->manager, is_read ? server->storage : client,
                                     is_read ? client : server->storage),
                     part.bytes,
                     server_node == client_node ? cluster->network.loopback
                                                : cluster->network.bandwidth};
    server->node->storage_s += serving_s(store, owner->access.direction, part);
    if (!store->terms.follows_chunks)
        send_as_flow(self, part, from_s);
    for (int i = 0; self->unsent_bytes > 0 && i < store->terms.times.in_flight; i++)
        send_chunk(self, from_s);
}

guint pf_striped_node_of(const pf_striped *store, pf_file_layout layout, guint member,
                         guint replica)
{
    guint spacing = layout.width * layout.replicas <= store->terms.services ? layout.width : 1;
    return store->terms.first_node +
           (layout.first + member + replica * spacing) % store->terms.services;
}

/* Its own node if that has a replica; otherwise the readers spread over them. */
static guint node_to_read(const pf_striped *store, const pf_striped_access *access, guint member)
{
    for (guint replica = 0; replica < access->layout.replicas; replica++)
        if (pf_striped_node_of(store, access->layout, member, replica) == access->node)
            return access->node;
    return pf_striped_node_of(store, access->layout, member,
                              access->node % MAX(access->layout.replicas, 1));
}

void pf_striped_start(pf_striped *store, const pf_striped_access *access)
{
    double chunk_bytes = store->terms.chunk_bytes;
    guint members = (guint)fmin(access->layout.width, ceil(access->bytes / chunk_bytes));
    guint copies = access->direction == PF_WRITE ? access->layout.replicas : 1;
    operation *self = g_malloc(sizeof *self + (size_t)members * copies * sizeof(stream));
    *self = (operation){.store = store, .access = *access, .member.data = self};
    g_queue_push_tail_link(&store->open, &self->member);
    double from_s = ask_manager(store, now_of(store));
    stream *next = self->streams;
    for (guint member = 0; member < members; member++) {
        pf_stripe_part part = pf_stripe_part_of(access->bytes, chunk_bytes * access->layout.width,
                                                chunk_bytes * member, chunk_bytes);
        for (guint replica = 0, sender = access->node; replica < copies; replica++) {
            guint server = access->direction == PF_READ
                               ? node_to_read(store, access, member)
                               : pf_striped_node_of(store, access->layout, member, replica);
            open_stream(self, next++, server, sender, part, from_s);
            sender = server;
        }
    }
    /* Its commit is booked at once, so that the manager's queue stays in order of time. */
    if (!members)
        end_at(self, access->direction == PF_WRITE
                         ? ask_manager(store, now_of(store)) + 4 * store->cluster->network.latency_s
                         : from_s);
}

double pf_striped_manager_work_s(const pf_striped *store)
{
    return store->manager_work_s;
}
