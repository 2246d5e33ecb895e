#include "rucio/conveyor/routing.h"

#include "base/note.h"
#include "catalog/expression.h"
#include "storage/availability.h"

#include <math.h>

/* An element that may be passed through, with its best way on to one destination. */
typedef struct relay {
    pf_id rse;
    int next;    /* the relay after it, or -1 for the destination */
    double cost; /* its penalty included */
    unsigned hops;
    bool is_settled;
} relay;

/* What is known about getting to one element. */
typedef struct approach {
    float *distances; /* by source */
    GArray *relays;
    uint64_t version;
} approach;

struct pf_routing {
    const pf_grid *grid;
    const pf_rucio_config *config;
    const pf_source_policy *policy;
    pf_ranking ranking;
    GHashTable *favourites; /* request to element */
    bool *is_distance_used; /* by entry */
    approach *approaches;
    GArray *sources;
    pf_random random;
    pf_rate_forecast forecast; /* or NULL */
    const void *forecaster;
};

pf_routing *pf_routing_new(const pf_grid *grid, const pf_rucio_config *config)
{
    pf_routing *routing = g_new(pf_routing, 1);
    *routing =
        (pf_routing){.grid = grid,
                     .config = config,
                     .policy = PF_VARIANT(&config->source_selection, pf_source_policy),
                     .ranking = pf_ranking_read(&config->source_ranking_strategies, &(pf_error){0}),
                     .favourites = g_hash_table_new(NULL, NULL),
                     .is_distance_used = g_new0(bool, config->distances.count),
                     .approaches = g_new0(approach, grid->catalog->listed_rses + 1),
                     .sources = g_array_new(FALSE, FALSE, sizeof(pf_source)),
                     .random = pf_random_stream(grid->seed, "conveyor", "ties")};
    return routing;
}

void pf_routing_use_forecast(pf_routing *routing, pf_rate_forecast forecast, const void *forecaster)
{
    routing->forecast = forecast;
    routing->forecaster = forecaster;
}

void pf_routing_free(pf_routing *routing)
{
    for (pf_id id = 1; id <= routing->grid->catalog->listed_rses; id++) {
        g_free(routing->approaches[id].distances);
        if (routing->approaches[id].relays)
            g_array_unref(routing->approaches[id].relays);
    }
    g_free(routing->approaches);
    g_free(routing->is_distance_used);
    g_hash_table_unref(routing->favourites);
    g_array_unref(routing->sources);
    g_free(routing);
}

static float *list_distances(const pf_routing *routing, pf_id destination)
{
    pf_catalog *catalog = routing->grid->catalog;
    float *distances = g_new(float, catalog->listed_rses + 1);
    for (pf_id id = 0; id <= catalog->listed_rses; id++)
        distances[id] = (float)routing->config->default_distance;
    g_autofree bool *is_set = g_new0(bool, catalog->listed_rses + 1);
    for (size_t i = routing->config->distances.count; i-- > 0;) {
        const pf_distance_config *entry = routing->config->distances.items[i].values;
        const bool *from = pf_expression_resolve(catalog, entry->source.text)->contains;
        const bool *to = pf_expression_resolve(catalog, entry->destination.text)->contains;
        for (pf_id id = 1; id <= catalog->listed_rses; id++) {
            if (is_set[id] || !((from[id] && to[destination]) ||
                                (entry->both_ways && to[id] && from[destination])))
                continue;
            is_set[id] = true;
            distances[id] = (float)entry->distance;
            routing->is_distance_used[i] |= id != destination;
        }
    }
    return distances;
}

static double distance(const pf_routing *routing, pf_id source, pf_id destination)
{
    if (!destination)
        return 0;
    if (!routing->config->distances.count)
        return (float)routing->config->default_distance;
    approach *to = &routing->approaches[destination];
    if (!to->distances)
        to->distances = list_distances(routing, destination);
    return to->distances[source];
}

static pf_pair *pair_of(const pf_routing *routing, pf_id source, pf_id destination)
{
    const pf_grid *grid = routing->grid;
    return pf_manager_pair(grid->manager, pf_storages_at(grid->storages, source),
                           pf_storages_at(grid->storages, destination));
}

/* Infinite if there is no direct transfer. */
static double hop_cost(const pf_routing *routing, pf_id source, pf_id destination)
{
    double cost = distance(routing, source, destination);
    return source != destination && isfinite(cost) && pair_of(routing, source, destination)
               ? cost
               : INFINITY;
}

static relay *nearest_unsettled(const GArray *relays)
{
    relay *nearest = NULL;
    for (guint i = 0; i < relays->len; i++) {
        relay *other = &g_array_index(relays, relay, i);
        if (!other->is_settled && isfinite(other->cost) &&
            (!nearest || other->cost < nearest->cost))
            nearest = other;
    }
    return nearest;
}

static double penalty_of(const pf_routing *routing, pf_id rse)
{
    return fmax(pf_rse_number(pf_rse_at(routing->grid->catalog, rse), "hop_penalty",
                              routing->config->hop_penalty),
                0);
}

/* Dijkstra's algorithm, backwards from the destination and over the relays alone. */
static void find_relays(const pf_routing *routing, GArray *relays, pf_id destination)
{
    const pf_catalog *catalog = routing->grid->catalog;
    g_array_set_size(relays, 0);
    const GArray *offers = pf_catalog_holders(catalog, "available_for_multihop");
    for (guint i = 0; offers && i < offers->len; i++) {
        pf_id id = PF_ID_AT(offers, i);
        const pf_rse *rse = pf_rse_at(catalog, id);
        if (id == destination || !pf_rse_is(rse, "available_for_multihop") ||
            pf_rse_needs_staging(rse) || !pf_rse_may(rse, PF_MAY_READ) ||
            !pf_rse_may(rse, PF_MAY_WRITE))
            continue;
        const relay found = {id, -1, penalty_of(routing, id) + hop_cost(routing, id, destination),
                             1, false};
        g_array_append_val(relays, found);
    }
    for (relay *settled; (settled = nearest_unsettled(relays));) {
        settled->is_settled = true;
        for (guint i = 0; i < relays->len && settled->hops + 2 <= PF_MOST_HOPS; i++) {
            relay *other = &g_array_index(relays, relay, i);
            double cost = other->is_settled
                              ? INFINITY
                              : penalty_of(routing, other->rse) +
                                    hop_cost(routing, other->rse, settled->rse) + settled->cost;
            if (cost < other->cost)
                *other = (relay){other->rse, (int)(settled - (relay *)(void *)relays->data), cost,
                                 settled->hops + 1, false};
        }
    }
}

static const GArray *relays_to(const pf_routing *routing, pf_id destination)
{
    approach *to = &routing->approaches[destination];
    if (!to->relays || to->version != routing->grid->catalog->rse_version) {
        to->relays = to->relays ? to->relays : g_array_new(FALSE, FALSE, sizeof(relay));
        to->version = routing->grid->catalog->rse_version;
        find_relays(routing, to->relays, destination);
    }
    return to->relays;
}

/* Fills in the stops, distance, hops and latency of the shortest path. False if there is none. */
static bool find_path(const pf_routing *routing, pf_source *source, pf_id from, pf_id destination)
{
    const GArray *relays = relays_to(routing, destination);
    pf_source_facts *facts = &source->facts;
    int first = -1;
    facts->expected_rate = routing->forecast ? routing->forecast(routing->forecaster, from) : NAN;
    facts->distance = hop_cost(routing, from, destination);
    for (guint i = 0; i < relays->len; i++) {
        const relay *via = &g_array_index(relays, relay, i);
        double cost =
            via->cost < facts->distance ? hop_cost(routing, from, via->rse) + via->cost : INFINITY;
        if (cost < facts->distance) {
            facts->distance = cost;
            first = (int)i;
        }
    }
    if (isinf(facts->distance))
        return false;
    for (int i = first; i >= 0; i = g_array_index(relays, relay, i).next)
        source->stops[facts->hops++] = g_array_index(relays, relay, i).rse;
    source->stops[facts->hops++] = destination;
    for (unsigned hop = 0; hop < facts->hops; hop++)
        facts->latency_s += pf_pair_latency(
            pair_of(routing, hop ? source->stops[hop - 1] : from, source->stops[hop]));
    return true;
}

static bool is_readable(const pf_catalog *catalog, pf_id replica, bool is_admin)
{
    return pf_replica_is_readable(catalog, replica) &&
           (is_admin || !pf_rse_is(pf_rse_at(catalog, pf_replica_at(catalog, replica)->rse),
                                   "restricted_read"));
}

/* Whether the request may read the source's replica for that destination. Fills in its path. */
static bool is_usable(const pf_routing *routing, const pf_request *request, pf_source *source,
                      pf_id destination)
{
    const pf_catalog *catalog = routing->grid->catalog;
    pf_id from = pf_replica_at(catalog, source->replica)->rse;
    bool is_admin = pf_account_at(catalog, request->account)->is_admin;
    return is_readable(catalog, source->replica, is_admin) &&
           (is_admin || !pf_rse_is(pf_rse_at(catalog, destination), "restricted_write")) &&
           (!request->sources || request->sources->contains[from]) &&
           find_path(routing, source, from, destination);
}

/* Puts it in its place in the ranking; among equals, at a random one. */
static void add_source(pf_routing *routing, pf_source *source, pf_id rse, const pf_request *request)
{
    const pf_storage *storage = pf_storages_at(routing->grid->storages, rse);
    source->facts.is_tape = pf_rse_needs_staging(storage->rse);
    source->facts.load = (double)pf_manager_load_on(routing->grid->manager, storage);
    source->rank = request && routing->policy == &pf_source_by_distance
                       ? pf_ranking_apply(&routing->ranking, &source->facts)
                       : routing->policy->rank(&source->facts);
    if (!source->facts.failures && g_hash_table_size(routing->favourites) &&
        g_hash_table_lookup(routing->favourites, request) == GUINT_TO_POINTER(rse))
        source->rank.keys[0] = -INFINITY;
    guint better = 0;
    guint equal = 0;
    for (guint i = 0; i < routing->sources->len; i++) {
        int order = pf_source_rank_compare(&g_array_index(routing->sources, pf_source, i).rank,
                                           &source->rank);
        better += order < 0;
        equal += order == 0;
    }
    g_array_insert_vals(routing->sources,
                        better + (equal ? (guint)pf_random_below(&routing->random, equal + 1) : 0),
                        source, 1);
}

const GArray *pf_routing_sources(pf_routing *routing, const pf_request *request)
{
    const pf_catalog *catalog = routing->grid->catalog;
    const pf_replica *wanted = pf_replica_at(catalog, request->replica);
    g_array_set_size(routing->sources, 0);
    PF_EACH_REPLICA (id, catalog, wanted->file) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        pf_source source = {.replica = id};
        if (!is_usable(routing, request, &source, wanted->rse))
            continue;
        for (size_t i = 0; i < G_N_ELEMENTS(request->failed_sources); i++)
            source.facts.failures += request->failed_sources[i] == replica->rse;
        add_source(routing, &source, replica->rse, request);
    }
    return routing->sources;
}

void pf_routing_favour(pf_routing *routing, const pf_request *request, pf_id source)
{
    if (source)
        g_hash_table_insert(routing->favourites, (void *)request, GUINT_TO_POINTER(source));
    else
        g_hash_table_remove(routing->favourites, request);
}

static bool is_doomed(const pf_grid *grid, pf_id source, pf_id destination)
{
    const pf_storage *from = pf_storages_at(grid->storages, source);
    const pf_storage *to = pf_storages_at(grid->storages, destination);
    g_autoptr(GPtrArray) way = g_ptr_array_new();
    pf_platform_route(grid->platform, from->host, to->host, way, &(double){0});
    pf_resource *const ends[] = {from->ports[PF_READ], from->host->resource, to->host->resource,
                                 to->ports[PF_WRITE]};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        g_ptr_array_add(way, ends[i]);
    for (guint i = 0; i < way->len; i++) {
        const pf_resource *resource = way->pdata[i];
        if (pf_resource_is_down_for_ever(resource) || resource->failure_chance >= 1)
            return true;
    }
    return false;
}

bool pf_routing_may_deliver(const pf_routing *routing, const pf_request *like, pf_id file,
                            pf_id rse)
{
    const pf_catalog *catalog = routing->grid->catalog;
    PF_EACH_REPLICA (id, catalog, file) {
        pf_source source = {.replica = id};
        bool works = is_usable(routing, like, &source, rse);
        for (unsigned hop = 0; works && hop < source.facts.hops; hop++)
            works = !is_doomed(routing->grid,
                               hop ? source.stops[hop - 1] : pf_replica_at(catalog, id)->rse,
                               source.stops[hop]);
        if (works)
            return true;
    }
    return false;
}

void pf_routing_report(const pf_routing *routing, pf_error *err)
{
    const pf_sections *entries = &routing->config->distances;
    size_t unused = 0, first = 0;
    for (size_t i = 0; i < entries->count; i++)
        if (!routing->is_distance_used[i] && !unused++)
            first = i;
    if (unused)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s: had no effect, since no source was sought for its destinations, or later "
                "entries replace it; that holds for %zu of the %zu distances",
                entries->items[first].where, unused, entries->count);
}

pf_id pf_routing_replica_for(pf_routing *routing, pf_id file, pf_id near, pf_storage *client)
{
    const pf_grid *grid = routing->grid;
    g_array_set_size(routing->sources, 0);
    PF_EACH_REPLICA (id, grid->catalog, file) {
        const pf_replica *replica = pf_replica_at(grid->catalog, id);
        const pf_pair *pair = is_readable(grid->catalog, id, false)
                                  ? pair_of(routing, replica->rse, client->rse->id)
                                  : NULL;
        if (pair)
            add_source(routing,
                       &(pf_source){.replica = id,
                                    .facts = {.distance = distance(routing, replica->rse, near),
                                              .hops = 1,
                                              .latency_s = pf_pair_latency(pair)}},
                       replica->rse, NULL);
    }
    return routing->sources->len ? g_array_index(routing->sources, pf_source, 0).replica : PF_NONE;
}
