#include "compute/site_cache.h"

#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"

#include <math.h>

struct pf_site_cache {
    pf_site *site;
    pf_catalog *catalog;
    const pf_replication *strategy;
    double window_s;
    GArray *history;
    GArray *replicas; /* that came here; some are gone, and their ids may be in use again */
    pf_random random;
};

static void on_replica(void *context, pf_id replica)
{
    pf_site_cache *cache = context;
    if (pf_replica_at(cache->catalog, replica)->rse == cache->site->storage->rse->id)
        pf_ids_add(cache->replicas, replica);
}

pf_site_cache *pf_site_cache_new(pf_site *site, const pf_replication *strategy, double window_s)
{
    pf_site_cache *cache = g_new(pf_site_cache, 1);
    *cache =
        (pf_site_cache){site,
                        site->grid->catalog,
                        strategy,
                        window_s,
                        g_array_new(FALSE, FALSE, sizeof(pf_past_access)),
                        pf_ids_new(),
                        pf_random_stream(site->grid->seed, site->config->name.text, "victims")};
    pf_catalog_listen(cache->catalog, PF_REPLICA_REGISTERED, on_replica, cache);
    pf_catalog_listen(cache->catalog, PF_REPLICA_ARRIVED, on_replica, cache);
    return cache;
}

void pf_site_cache_free(pf_site_cache *cache)
{
    if (!cache)
        return;
    g_array_unref(cache->history);
    g_array_unref(cache->replicas);
    g_free(cache);
}

void pf_site_cache_note_access(pf_site_cache *cache, pf_id file)
{
    const pf_past_access access = {*cache->catalog->now_s, pf_file_at(cache->catalog, file)->serial,
                                   pf_compute_file_index(cache->site->compute, file)};
    g_array_append_val(cache->history, access);
    guint old = 0;
    while (g_array_index(cache->history, pf_past_access, old).time_s <
           access.time_s - cache->window_s)
        old++;
    g_array_remove_range(cache->history, 0, old);
}

static void forget_the_gone(pf_site_cache *cache)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    guint kept = 0;
    for (guint i = 0; i < cache->replicas->len; i++) {
        pf_id id = PF_ID_AT(cache->replicas, i);
        const pf_replica *replica = pf_replica_at(cache->catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE &&
            replica->rse == cache->site->storage->rse->id &&
            g_hash_table_add(seen, GUINT_TO_POINTER(id)))
            PF_ID_AT(cache->replicas, kept++) = id;
    }
    g_array_set_size(cache->replicas, kept);
}

/* Unlike in OptorSim, a file's last copy is none. */
static GArray *list_candidates(pf_site_cache *cache)
{
    forget_the_gone(cache);
    GArray *candidates = g_array_sized_new(FALSE, FALSE, sizeof(pf_victim), cache->replicas->len);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < cache->replicas->len; i++) {
        pf_id id = PF_ID_AT(cache->replicas, i);
        const pf_replica *replica = pf_replica_at(cache->catalog, id);
        if (replica->pins || replica->is_locked || replica->has_request ||
            !pf_file_copies(cache->catalog, replica->file, id))
            continue;
        const pf_victim added = {id, pf_compute_file_index(cache->site->compute, replica->file), 0,
                                 -INFINITY};
        g_array_append_val(candidates, added);
        g_hash_table_insert(places,
                            GUINT_TO_POINTER(pf_file_at(cache->catalog, replica->file)->serial),
                            GUINT_TO_POINTER(candidates->len));
    }
    for (guint i = 0; i < cache->history->len; i++) {
        const pf_past_access *access = &g_array_index(cache->history, pf_past_access, i);
        guint place =
            GPOINTER_TO_UINT(g_hash_table_lookup(places, GUINT_TO_POINTER(access->serial)));
        if (place) {
            g_array_index(candidates, pf_victim, place - 1).accesses++;
            g_array_index(candidates, pf_victim, place - 1).last_s = access->time_s;
        }
    }
    return candidates;
}

static pf_victim take_victim(pf_site_cache *cache, GArray *candidates, const pf_victim *rival)
{
    guint best = 0;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < candidates->len; i++) {
        double rank =
            cache->strategy->rank(&g_array_index(candidates, pf_victim, i), rival, cache->history);
        ties = rank < least ? 0 : ties;
        if (rank <= least && pf_random_below(&cache->random, ++ties) == 0)
            best = i;
        least = fmin(least, rank);
    }
    pf_victim victim = g_array_index(candidates, pf_victim, best);
    g_array_remove_index_fast(candidates, best);
    return victim;
}

bool pf_site_cache_make_room(pf_site_cache *cache, pf_id file)
{
    const pf_rse *rse = cache->site->storage->rse;
    int64_t short_bytes =
        pf_file_at(cache->catalog, file)->bytes - (rse->capacity_bytes - rse->used_bytes);
    if (!pf_rse_may(rse, PF_MAY_WRITE) ||
        (short_bytes > 0 && !pf_storage_can_delete(cache->site->storage)))
        return false;
    if (short_bytes <= 0)
        return true;
    cache->site->missed &= ~PF_OCCASION(PF_ON_MAKING_ROOM);
    double (*worth)(int64_t, const GArray *) = cache->strategy->worth;
    g_autoptr(GArray) candidates = list_candidates(cache);
    g_autoptr(GArray) victims = pf_ids_new();
    pf_victim last = {.index = pf_compute_file_index(cache->site->compute, file)};
    double gain = worth ? worth(last.index, cache->history) : 1;
    while (short_bytes > 0 && candidates->len) {
        last = take_victim(cache, candidates, &last);
        pf_ids_add(victims, last.replica);
        gain -= worth ? worth(last.index, cache->history) : 0;
        short_bytes -=
            pf_file_at(cache->catalog, pf_replica_at(cache->catalog, last.replica)->file)->bytes;
    }
    if (short_bytes > 0 || gain <= 0)
        return false;
    for (guint i = 0; i < victims->len; i++)
        pf_replica_evict(cache->catalog, PF_ID_AT(victims, i));
    return true;
}
