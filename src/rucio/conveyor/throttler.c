#include "rucio/conveyor/throttler.h"

#include "base/note.h"
#include "catalog/expression.h"
#include "catalog/rse.h"

#include <math.h>

#define REFILL_BELOW 0.8
#define USUAL_DEADLINE_S 3600.0

/* One limit on one element or, if it is shared, on all of its. */
typedef struct gate {
    const pf_limit_config *limit;
    int64_t active;
    int64_t waiting;
} gate;

/* The requests that are under the same gates, and wait in one line. */
typedef struct lane {
    GPtrArray *gates;
    pf_id destination; /* if that is limited */
    /* The strictest terms of its limits: */
    bool is_grouped;
    double volume_bytes, deadline_s; /* infinite for none */
    GQueue groups;                   /* in the order of their turns */
    GHashTable *groups_by_key;
    uint64_t last_turn;
} lane;

/* The waiting requests of one account, or with grouped_fifo of one dataset. */
typedef struct group {
    pf_id key;
    double bytes;
    pf_id_queue requests;
} group;

/* A request that waits in a lane, or has left it and is active. */
typedef struct ticket {
    lane *through;
    pf_id source; /* if a limit depends on it */
    double bytes;
    bool is_active;
} ticket;

/* What has come of one of the scenario's limits. */
typedef struct usage {
    bool has_matched, volume_applies, deadline_applies;
} usage;

struct pf_throttler {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_routing *routing;
    pf_listener release;
    void *context;
    pf_daemon preparer, daemon;
    pf_id_queue unprepared;
    pf_id_queue closed_out; /* their destination is closed, and they must not take others' places */
    GPtrArray *lanes;
    GHashTable *gates;        /* by limit and element */
    GHashTable *lanes_by_key; /* by their gates and destination */
    GHashTable *tickets;      /* by request */
    double *active_bytes;     /* by limited destination */
    usage *usages;
    uint64_t turns;
    bool is_due;
};

static void free_group(void *memory)
{
    pf_id_queue_clear(&((group *)memory)->requests);
    g_free(memory);
}

static void free_lane(void *memory)
{
    lane *self = memory;
    g_queue_clear_full(&self->groups, free_group);
    g_hash_table_unref(self->groups_by_key);
    g_ptr_array_unref(self->gates);
    g_free(self);
}

static bool is_below(const gate *self, double share)
{
    return (double)self->active < share * (double)self->limit->max_transfers;
}

/* Whether a request waits, and all its gates are below that share of their limits. */
static bool can_move(const lane *self, double share)
{
    for (guint i = 0; i < self->gates->len; i++)
        if (!is_below(self->gates->pdata[i], share))
            return false;
    return self->groups.head != NULL;
}

static void count_in_gates(const lane *self, int waiting, int active)
{
    for (guint i = 0; i < self->gates->len; i++) {
        ((gate *)self->gates->pdata[i])->waiting += waiting;
        ((gate *)self->gates->pdata[i])->active += active;
    }
}

static void call_round(pf_throttler *throttler)
{
    throttler->is_due = true;
    pf_daemon_poke(&throttler->daemon, PF_NONE);
}

static const pf_limit_config *limit_at(const pf_throttler *throttler, size_t index)
{
    return throttler->config->limits.items[index].values;
}

static gate *gate_for(pf_throttler *throttler, size_t index, pf_id rse)
{
    const pf_limit_config *limit = limit_at(throttler, index);
    void *key = GSIZE_TO_POINTER(index << 16 | (limit->shared ? PF_NONE : rse));
    gate *found = g_hash_table_lookup(throttler->gates, key);
    if (!found) {
        found = g_memdup2(&(gate){.limit = limit}, sizeof(gate));
        g_hash_table_insert(throttler->gates, key, found);
    }
    throttler->usages[index].has_matched = true;
    return found;
}

/* As in Rucio, a volume needs a limited destination, and a deadline a limited source. */
static void combine_terms(pf_throttler *throttler, lane *self, bool has_source)
{
    double volume_bytes = NAN, deadline_s = NAN;
    for (guint i = 0; i < self->gates->len; i++) {
        const pf_limit_config *limit = ((gate *)self->gates->pdata[i])->limit;
        self->is_grouped = self->is_grouped || limit->strategy == PF_RELEASE_GROUPED;
        volume_bytes = fmin(volume_bytes, limit->volume_bytes);
        deadline_s = fmin(deadline_s, limit->deadline_s);
    }
    bool has_volume = self->is_grouped && self->destination;
    bool has_deadline = self->is_grouped && has_source;
    self->volume_bytes = has_volume && !isnan(volume_bytes) ? volume_bytes : INFINITY;
    self->deadline_s = !has_deadline ? INFINITY : isnan(deadline_s) ? USUAL_DEADLINE_S : deadline_s;
    for (size_t index = 0; index < throttler->config->limits.count; index++) {
        usage *of = &throttler->usages[index];
        for (guint i = 0; i < self->gates->len; i++) {
            bool is_own = ((gate *)self->gates->pdata[i])->limit == limit_at(throttler, index);
            of->volume_applies = of->volume_applies || (is_own && has_volume);
            of->deadline_applies = of->deadline_applies || (is_own && has_deadline);
        }
    }
}

static lane *lane_for(pf_throttler *throttler, GPtrArray *gates, pf_id destination, bool has_source)
{
    GByteArray *parts = g_byte_array_new();
    g_byte_array_append(parts, (const void *)gates->pdata, gates->len * (guint)sizeof(void *));
    g_byte_array_append(parts, (const void *)&destination, sizeof destination);
    g_autoptr(GBytes) key = g_byte_array_free_to_bytes(parts);
    lane *found = g_hash_table_lookup(throttler->lanes_by_key, key);
    if (found)
        return found;
    found = g_new(lane, 1);
    *found = (lane){.gates = g_ptr_array_ref(gates),
                    .destination = destination,
                    .groups_by_key = g_hash_table_new(NULL, NULL)};
    combine_terms(throttler, found, has_source);
    g_ptr_array_add(throttler->lanes, found);
    g_hash_table_insert(throttler->lanes_by_key, g_bytes_ref(key), found);
    return found;
}

/* PF_NONE if it has none: the submitter then fails it. */
static pf_id likely_source(const pf_throttler *throttler, const pf_request *request)
{
    const GArray *sources = pf_routing_sources(throttler->routing, request);
    return sources->len ? g_array_index(sources, pf_source, 0).rse : PF_NONE;
}

/* Its lane is NULL if no limit matches. */
static ticket match_limits(pf_throttler *throttler, const pf_request *request)
{
    pf_catalog *catalog = throttler->grid->catalog;
    const pf_replica *wanted = pf_replica_at(catalog, request->replica);
    g_autoptr(GPtrArray) gates = g_ptr_array_new();
    pf_id source = PF_NONE, limited_source = PF_NONE, limited_destination = PF_NONE;
    for (size_t i = 0; i < throttler->config->limits.count; i++) {
        const pf_limit_config *limit = limit_at(throttler, i);
        if (limit->activity.text && g_strcmp0(limit->activity.text, request->activity) != 0)
            continue;
        if (limit->source.text && !source)
            source = likely_source(throttler, request);
        pf_id rse = limit->source.text ? source : wanted->rse;
        const char *expression = limit->source.text ? limit->source.text : limit->destination.text;
        if (!pf_expression_resolve(catalog, expression)->contains[rse])
            continue;
        g_ptr_array_add(gates, gate_for(throttler, i, rse));
        *(limit->source.text ? &limited_source : &limited_destination) = rse;
    }
    return (ticket){.through = gates->len
                                   ? lane_for(throttler, gates, limited_destination, limited_source)
                                   : NULL,
                    .source = source,
                    .bytes = (double)pf_file_at(catalog, wanted->file)->bytes};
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
    const ticket issued = request->replica ? match_limits(throttler, request) : (ticket){0};
    lane *self = issued.through;
    if (!self) {
        pf_routing_favour(throttler->routing, request, issued.source);
        throttler->release(throttler->context, id);
        return;
    }
    g_hash_table_insert(throttler->tickets, GUINT_TO_POINTER(id),
                        g_memdup2(&issued, sizeof issued));
    pf_id file = pf_replica_at(catalog, request->replica)->file;
    pf_id dataset = pf_ties_of(catalog, file).dataset;
    pf_id key = !self->is_grouped ? request->account : dataset ? dataset : file;
    group *waiting = g_hash_table_lookup(self->groups_by_key, GUINT_TO_POINTER(key));
    if (!waiting) {
        waiting = g_memdup2(&(group){.key = key}, sizeof(group));
        g_hash_table_insert(self->groups_by_key, GUINT_TO_POINTER(key), waiting);
        g_queue_push_tail(&self->groups, waiting);
    }
    pf_id_queue_push(&waiting->requests, id);
    waiting->bytes += issued.bytes;
    count_in_gates(self, 1, 0);
    if (can_move(self, REFILL_BELOW))
        call_round(throttler);
}

static void let_through(pf_throttler *throttler, lane *self, pf_id id)
{
    const pf_catalog *catalog = throttler->grid->catalog;
    const pf_request *request = pf_request_at(catalog, id);
    ticket *held = g_hash_table_lookup(throttler->tickets, GUINT_TO_POINTER(id));
    count_in_gates(self, -1, 0);
    if (held && !pf_rse_may(pf_rse_at(catalog, pf_replica_at(catalog, request->replica)->rse),
                            PF_MAY_WRITE)) {
        pf_id_queue_push(&throttler->closed_out, id);
        return;
    }
    if (held && held->source && !pf_rse_may(pf_rse_at(catalog, held->source), PF_MAY_READ)) {
        pf_throttler_take(throttler, id); /* another source may be under other limits */
        return;
    }
    if (held) {
        held->is_active = true;
        count_in_gates(self, 0, 1);
        throttler->active_bytes[self->destination] += held->bytes;
        pf_routing_favour(throttler->routing, request, held->source);
    }
    throttler->release(throttler->context, id);
}

/* A group releases one request and goes to the back, or with grouped_fifo all. */
static void take_turn(pf_throttler *throttler, lane *self, GList *link)
{
    group *next = link->data;
    g_queue_delete_link(&self->groups, link);
    do
        let_through(throttler, self, pf_id_queue_pop(&next->requests));
    while (next->requests.count && self->is_grouped);
    if (next->requests.count) {
        g_queue_push_tail(&self->groups, next);
    } else {
        g_hash_table_remove(self->groups_by_key, GUINT_TO_POINTER(next->key));
        free_group(next);
    }
}

static void release_overdue(pf_throttler *throttler, lane *self)
{
    const pf_catalog *catalog = throttler->grid->catalog;
    while (self->groups.head) {
        pf_id oldest = pf_id_queue_peek(&((group *)self->groups.head->data)->requests);
        if (pf_moment_seconds(pf_request_at(catalog, oldest)->created) + self->deadline_s >=
            *catalog->now_s)
            return;
        take_turn(throttler, self, self->groups.head);
    }
}

/* A dataset that is too large by itself is passed over. */
static void fill_volume(pf_throttler *throttler, lane *self)
{
    const double *active_bytes = &throttler->active_bytes[self->destination];
    double free_bytes = self->volume_bytes - *active_bytes;
    for (GList *link = self->groups.head, *next = NULL; link && isfinite(free_bytes); link = next) {
        next = link->next;
        double bytes = ((group *)link->data)->bytes;
        if (bytes > free_bytes)
            continue;
        if (*active_bytes + bytes > self->volume_bytes)
            return;
        take_turn(throttler, self, link);
    }
}

static double throttler_due(void *throttler)
{
    return ((pf_throttler *)throttler)->is_due ? 0 : INFINITY;
}

static int by_last_turn(const void *a, const void *b)
{
    uint64_t first = (*(lane *const *)a)->last_turn;
    uint64_t second = (*(lane *const *)b)->last_turn;
    return (first > second) - (first < second);
}

static void refill(void *context)
{
    pf_throttler *throttler = context;
    throttler->is_due = false;
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    GQueue turns = G_QUEUE_INIT;
    for (guint i = 0; i < throttler->lanes->len; i++)
        if (can_move(throttler->lanes->pdata[i], REFILL_BELOW))
            g_ptr_array_add(open, throttler->lanes->pdata[i]);
    g_ptr_array_sort(open, by_last_turn);
    for (guint i = 0; i < open->len; i++) {
        release_overdue(throttler, open->pdata[i]);
        g_queue_push_tail(&turns, open->pdata[i]);
    }
    /* Lanes that share a gate take turns at it. */
    for (lane *self; (self = g_queue_pop_head(&turns));) {
        if (!can_move(self, 1))
            continue;
        take_turn(throttler, self, self->groups.head);
        self->last_turn = ++throttler->turns;
        g_queue_push_tail(&turns, self);
    }
    for (guint i = 0; i < open->len; i++)
        fill_volume(throttler, open->pdata[i]);
}

static void on_rights_changed(void *context, pf_id rse)
{
    (void)rse;
    pf_throttler *throttler = context;
    while (throttler->closed_out.count)
        pf_throttler_take(throttler, pf_id_queue_pop(&throttler->closed_out));
}

pf_throttler *pf_throttler_new(const pf_rota *rota, const pf_rucio_config *config,
                               pf_routing *routing, pf_daemon *submitter, pf_listener release,
                               void *context)
{
    const pf_grid *grid = rota->grid;
    pf_throttler *self = g_new(pf_throttler, 1);
    *self =
        (pf_throttler){.grid = grid,
                       .config = config,
                       .routing = routing,
                       .release = release,
                       .context = context,
                       .preparer = PF_DAEMON(config, preparer, true, preparer_due, prepare, self),
                       .daemon = PF_DAEMON(config, throttler, false, throttler_due, refill, self),
                       .lanes = g_ptr_array_new_with_free_func(free_lane),
                       .gates = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                       .lanes_by_key = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                                             (GDestroyNotify)g_bytes_unref, NULL),
                       .tickets = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                       .active_bytes = g_new0(double, grid->catalog->listed_rses + 1),
                       .usages = g_new0(usage, config->limits.count)};
    pf_daemon_start(&self->preparer, rota);
    pf_daemon_start(&self->daemon, rota);
    self->daemon.successor = submitter;
    pf_catalog_listen(grid->catalog, PF_REQUEST_CANCELLED, pf_throttler_note_end, self);
    pf_catalog_listen(grid->catalog, PF_RSE_RIGHTS_CHANGED, on_rights_changed, self);
    return self;
}

void pf_throttler_free(pf_throttler *throttler)
{
    if (!throttler)
        return;
    pf_id_queue_clear(&throttler->unprepared);
    pf_id_queue_clear(&throttler->closed_out);
    g_ptr_array_unref(throttler->lanes);
    g_hash_table_unref(throttler->gates);
    g_hash_table_unref(throttler->lanes_by_key);
    g_hash_table_unref(throttler->tickets);
    g_free(throttler->active_bytes);
    g_free(throttler->usages);
    g_free(throttler);
}

void pf_throttler_take(pf_throttler *throttler, pf_id request)
{
    g_hash_table_remove(throttler->tickets, GUINT_TO_POINTER(request));
    pf_id_queue_push(&throttler->unprepared, request);
    pf_daemon_poke(&throttler->preparer, request);
}

void pf_throttler_note_end(void *throttler, pf_id request)
{
    pf_throttler *self = throttler;
    g_autofree ticket *held = NULL;
    pf_routing_favour(self->routing, pf_request_at(self->grid->catalog, request), PF_NONE);
    if (!g_hash_table_steal_extended(self->tickets, GUINT_TO_POINTER(request), NULL,
                                     (void **)&held) ||
        !held->is_active)
        return;
    count_in_gates(held->through, 0, -1);
    self->active_bytes[held->through->destination] -= held->bytes;
    for (guint i = 0; i < held->through->gates->len; i++) {
        const gate *passed = held->through->gates->pdata[i];
        if (passed->waiting && is_below(passed, REFILL_BELOW))
            call_round(self);
    }
}

void pf_throttler_report(const pf_throttler *throttler, pf_error *err)
{
    for (size_t i = 0; throttler && i < throttler->config->limits.count; i++) {
        const pf_limit_config *limit = limit_at(throttler, i);
        const char *where = throttler->config->limits.items[i].where;
        const usage *of = &throttler->usages[i];
        if (!of->has_matched) {
            pf_note(err, PF_NOTE_UNUSED_KEY, "%s: had no effect, since no request matched it",
                    where);
            continue;
        }
        if (isfinite(limit->volume_bytes) && !of->volume_applies)
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "%s.volume: had no effect; as in Rucio, it needs the strategy grouped_fifo and "
                    "a limit on the destination",
                    where);
        if (isfinite(limit->deadline_s) && !of->deadline_applies)
            pf_note(
                err, PF_NOTE_UNUSED_KEY,
                "%s.deadline: had no effect; as in Rucio, it needs the strategy grouped_fifo and "
                "a limit on the source",
                where);
    }
}
