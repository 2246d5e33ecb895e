#include "rucio/conveyor/routing.h"

#include "policy/source/rucio.h"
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
    GArray *relays;
    uint64_t version;
} approach;

struct pf_routing {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_chooser *chooser;
    pf_ranking ranking;
    GHashTable *favourites; /* request to element */
    approach *approaches;
};

pf_routing *pf_routing_new(const pf_grid *grid, const pf_rucio_config *config)
{
    pf_routing *routing = g_new(pf_routing, 1);
    *routing =
        (pf_routing){.grid = grid,
                     .config = config,
                     .chooser = pf_chooser_usual(grid),
                     .ranking = pf_ranking_read(&config->source_ranking_strategies, &(pf_error){0}),
                     .favourites = g_hash_table_new(NULL, NULL),
                     .approaches = g_new0(approach, grid->catalog->listed_rses + 1)};
    if (routing->chooser->selection->policy == &pf_source_rucio)
        routing->chooser->state = &routing->ranking;
    return routing;
}

void pf_routing_free(pf_routing *routing)
{
    for (pf_id id = 1; id <= routing->grid->catalog->listed_rses; id++)
        if (routing->approaches[id].relays)
            g_array_unref(routing->approaches[id].relays);
    g_free(routing->approaches);
    g_hash_table_unref(routing->favourites);
    g_free(routing);
}

/* Infinite if there is no direct transfer. */
static double hop_cost(const pf_routing *routing, pf_id source, pf_id destination)
{
    const pf_grid *grid = routing->grid;
    double cost = pf_distance(grid->sources->distances, source, destination);
    return source != destination && isfinite(cost) &&
                   pf_manager_pair(grid->manager, pf_storages_at(grid->storages, source),
                                   pf_storages_at(grid->storages, destination))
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

/* Fills in the stops, hops and distance of the shortest path. False if there is none. */
static bool find_path(const pf_routing *routing, pf_source *source, pf_id destination)
{
    const GArray *relays = relays_to(routing, destination);
    int first = -1;
    source->distance = hop_cost(routing, source->rse, destination);
    for (guint i = 0; i < relays->len; i++) {
        const relay *via = &g_array_index(relays, relay, i);
        double cost = via->cost < source->distance
                          ? hop_cost(routing, source->rse, via->rse) + via->cost
                          : INFINITY;
        if (cost < source->distance) {
            source->distance = cost;
            first = (int)i;
        }
    }
    if (isinf(source->distance))
        return false;
    for (int i = first; i >= 0; i = g_array_index(relays, relay, i).next)
        source->stops[source->hops++] = g_array_index(relays, relay, i).rse;
    source->stops[source->hops++] = destination;
    return true;
}

/* Whether the request may read the source's replica for that destination. Fills in its path. */
static bool is_usable(const pf_routing *routing, const pf_request *request, pf_source *source,
                      pf_id destination)
{
    const pf_catalog *catalog = routing->grid->catalog;
    source->rse = pf_replica_at(catalog, source->replica)->rse;
    return pf_replica_is_readable(catalog, source->replica) &&
           (pf_account_at(catalog, request->account)->is_admin ||
            !(pf_rse_is(pf_rse_at(catalog, source->rse), "restricted_read") ||
              pf_rse_is(pf_rse_at(catalog, destination), "restricted_write"))) &&
           (!request->sources || request->sources->contains[source->rse]) &&
           find_path(routing, source, destination);
}

const GArray *pf_routing_sources(pf_routing *routing, const pf_request *request)
{
    const pf_catalog *catalog = routing->grid->catalog;
    const pf_replica *wanted = pf_replica_at(catalog, request->replica);
    pf_id favourite = GPOINTER_TO_UINT(g_hash_table_lookup(routing->favourites, request));
    pf_chooser_begin(routing->chooser,
                     &(pf_reading){pf_storages_at(routing->grid->storages, wanted->rse),
                                   wanted->rse, wanted->file,
                                   (double)pf_file_at(catalog, wanted->file)->bytes, 1});
    PF_EACH_REPLICA (id, catalog, wanted->file) {
        pf_source source = {.replica = id};
        if (!is_usable(routing, request, &source, wanted->rse))
            continue;
        for (size_t i = 0; i < G_N_ELEMENTS(request->failed_sources); i++)
            source.failures += request->failed_sources[i] == source.rse;
        source.is_favoured = source.rse == favourite && !source.failures;
        pf_chooser_offer_way(routing->chooser, &source);
    }
    pf_chooser_rank(routing->chooser);
    return routing->chooser->ranked;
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
        for (unsigned hop = 0; works && hop < source.hops; hop++)
            works = !is_doomed(routing->grid, hop ? source.stops[hop - 1] : source.rse,
                               source.stops[hop]);
        if (works)
            return true;
    }
    return false;
}
