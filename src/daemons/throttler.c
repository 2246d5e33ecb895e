#include "daemons/throttler.h"

#include "catalog/expression.h"
#include "catalog/request.h"

#include <math.h>

#define REFILL_BELOW 0.8

/* One limit on one element. */
typedef struct gate {
    const pf_limit_config *limit;
    GQueue groups; /* in the order of their turns */
    GHashTable *groups_by_key;
    int64_t active;
    double active_bytes;
} gate;

/* The waiting requests of one account, or with grouped_fifo of one dataset. */
typedef struct group {
    pf_id key;
    pf_id_queue requests;
} group;

typedef struct pass {
    gate *through;
    double bytes;
} pass;

struct pf_throttler {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_routing *routing;
    pf_listener release;
    void *context;
    pf_daemon preparer, daemon;
    pf_id_queue unprepared;
    GPtrArray *gates;
    GHashTable *gates_by_key; /* of limit and element */
    GHashTable *passes;       /* by released request */
    double due_s;
};

static void free_group(void *memory)
{
    pf_id_queue_clear(&((group *)memory)->requests);
    g_free(memory);
}

static void free_gate(void *memory)
{
    g_queue_clear_full(&((gate *)memory)->groups, free_group);
    g_hash_table_unref(((gate *)memory)->groups_by_key);
    g_free(memory);
}

static bool has_room(const gate *self)
{
    return self->active < self->limit->max_transfers &&
           self->active_bytes < self->limit->volume_bytes;
}

static bool needs_refill(const gate *self)
{
    return has_room(self) &&
           (double)self->active < REFILL_BELOW * (double)self->limit->max_transfers;
}

static double deadline_of(const pf_throttler *throttler, const gate *self, const group *waiting)
{
    const pf_request *oldest =
        pf_request_at(throttler->grid->catalog, pf_id_queue_peek(&waiting->requests));
    return pf_moment_seconds(oldest->created) + self->limit->deadline_s;
}

static void note_due(pf_throttler *throttler, const gate *self)
{
    if (!self->groups.head)
        return;
    throttler->due_s =
        fmin(throttler->due_s,
             needs_refill(self) ? 0 : deadline_of(throttler, self, self->groups.head->data));
    pf_daemon_poke(&throttler->daemon, PF_NONE);
}

static gate *gate_for(pf_throttler *throttler, size_t limit, pf_id rse)
{
    void *key = GSIZE_TO_POINTER(limit << 16 | rse);
    gate *found = g_hash_table_lookup(throttler->gates_by_key, key);
    if (!found) {
        found = g_new(gate, 1);
        *found = (gate){.limit = throttler->config->limits.items[limit].values,
                        .groups_by_key = g_hash_table_new(NULL, NULL)};
        g_ptr_array_add(throttler->gates, found);
        g_hash_table_insert(throttler->gates_by_key, key, found);
    }
    return found;
}

/* PF_NONE if it has none: the submitter then fails it. */
static pf_id likely_source(const pf_throttler *throttler, const pf_request *request)
{
    const GArray *sources = pf_routing_sources(throttler->routing, request);
    return sources->len ? pf_replica_at(throttler->grid->catalog,
                                        g_array_index(sources, pf_source, 0).replica)
                              ->rse
                        : PF_NONE;
}

static gate *find_gate(pf_throttler *throttler, const pf_request *request)
{
    pf_catalog *catalog = throttler->grid->catalog;
    for (size_t i = 0; i < throttler->config->limits.count; i++) {
        const pf_limit_config *limit = throttler->config->limits.items[i].values;
        if (limit->activity.text && g_strcmp0(limit->activity.text, request->activity) != 0)
            continue;
        pf_id rse = limit->source.text ? likely_source(throttler, request)
                                       : pf_replica_at(catalog, request->replica)->rse;
        if (pf_expression_resolve(catalog,
                                  limit->source.text ? limit->source.text : limit->destination.text)
                ->contains[rse])
            return gate_for(throttler, i, rse);
    }
    return NULL;
}

static double preparer_due(void *throttler)
{
    return ((pf_throttler *)throttler)->unprepared.count ? 0 : INFINITY;
}

static void prepare(void *context)
{
    pf_throttler *throttler = context;
    const pf_catalog *catalog = throttler->grid->catalog;
    pf_id id = pf_id_queue_pop(&throttler->unprepared);
    const pf_request *request = pf_request_at(catalog, id);
    gate *self = request->replica ? find_gate(throttler, request) : NULL;
    if (!self) {
        throttler->release(throttler->context, id);
        return;
    }
    pf_id file = pf_replica_at(catalog, request->replica)->file;
    pf_id dataset = pf_ties_of(catalog, file).dataset;
    pf_id key = self->limit->strategy == PF_RELEASE_FIFO ? request->account
                : dataset                                ? dataset
                                                         : file;
    group *waiting = g_hash_table_lookup(self->groups_by_key, GUINT_TO_POINTER(key));
    if (!waiting) {
        waiting = g_memdup2(&(group){.key = key}, sizeof(group));
        g_hash_table_insert(self->groups_by_key, GUINT_TO_POINTER(key), waiting);
        g_queue_push_tail(&self->groups, waiting);
    }
    pf_id_queue_push(&waiting->requests, id);
    note_due(throttler, self);
}

static void let_through(pf_throttler *throttler, gate *self, pf_id id)
{
    const pf_catalog *catalog = throttler->grid->catalog;
    pf_id replica = pf_request_at(catalog, id)->replica;
    if (replica) {
        const pass issued = {
            self, (double)pf_file_at(catalog, pf_replica_at(catalog, replica)->file)->bytes};
        g_hash_table_insert(throttler->passes, GUINT_TO_POINTER(id),
                            g_memdup2(&issued, sizeof issued));
        self->active++;
        self->active_bytes += issued.bytes;
    }
    throttler->release(throttler->context, id);
}

/* The first group releases one request and goes to the back, or with grouped_fifo all. */
static void take_turn(pf_throttler *throttler, gate *self)
{
    group *first = g_queue_pop_head(&self->groups);
    do
        let_through(throttler, self, pf_id_queue_pop(&first->requests));
    while (first->requests.count && self->limit->strategy == PF_RELEASE_GROUPED);
    if (first->requests.count) {
        g_queue_push_tail(&self->groups, first);
    } else {
        g_hash_table_remove(self->groups_by_key, GUINT_TO_POINTER(first->key));
        free_group(first);
    }
}

static double throttler_due(void *throttler)
{
    return ((pf_throttler *)throttler)->due_s;
}

static void refill(void *context)
{
    pf_throttler *throttler = context;
    throttler->due_s = INFINITY;
    for (size_t i = 0; i < throttler->gates->len; i++) {
        gate *self = throttler->gates->pdata[i];
        bool refills = needs_refill(self);
        while (self->groups.head && ((refills && has_room(self)) ||
                                     deadline_of(throttler, self, self->groups.head->data) <=
                                         *throttler->grid->catalog->now_s))
            take_turn(throttler, self);
        note_due(throttler, self);
    }
}

pf_throttler *pf_throttler_new(const pf_grid *grid, const pf_rucio_config *config,
                               pf_routing *routing, pf_listener release, void *context)
{
    pf_throttler *self = g_new(pf_throttler, 1);
    *self =
        (pf_throttler){.grid = grid,
                       .config = config,
                       .routing = routing,
                       .release = release,
                       .context = context,
                       .preparer = PF_DAEMON(config, preparer, true, preparer_due, prepare, self),
                       .daemon = PF_DAEMON(config, throttler, false, throttler_due, refill, self),
                       .gates = g_ptr_array_new_with_free_func(free_gate),
                       .gates_by_key = g_hash_table_new(NULL, NULL),
                       .passes = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                       .due_s = INFINITY};
    pf_daemon_start(&self->preparer, grid->engine);
    pf_daemon_start(&self->daemon, grid->engine);
    pf_catalog_listen(grid->catalog, PF_REQUEST_CANCELLED, pf_throttler_note_end, self);
    return self;
}

void pf_throttler_free(pf_throttler *throttler)
{
    if (!throttler)
        return;
    pf_id_queue_clear(&throttler->unprepared);
    g_ptr_array_unref(throttler->gates);
    g_hash_table_unref(throttler->gates_by_key);
    g_hash_table_unref(throttler->passes);
    g_free(throttler);
}

void pf_throttler_take(pf_throttler *throttler, pf_id request)
{
    pf_id_queue_push(&throttler->unprepared, request);
    pf_daemon_poke(&throttler->preparer, request);
}

void pf_throttler_note_end(void *throttler, pf_id request)
{
    pf_throttler *self = throttler;
    const pass *issued = g_hash_table_lookup(self->passes, GUINT_TO_POINTER(request));
    if (!issued)
        return;
    gate *through = issued->through;
    through->active_bytes = --through->active ? through->active_bytes - issued->bytes : 0;
    g_hash_table_remove(self->passes, GUINT_TO_POINTER(request));
    note_due(self, through);
}
