#include "compute/store.h"

#include "catalog/replica.h"
#include "catalog/rse.h"

#include <math.h>

struct pf_site_store {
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
    pf_site_store *store = context;
    if (pf_replica_at(store->catalog, replica)->rse == store->site->storage->rse->id)
        pf_ids_add(store->replicas, replica);
}

pf_site_store *pf_site_store_new(pf_site *site, const pf_replication *strategy, double window_s)
{
    pf_site_store *store = g_new(pf_site_store, 1);
    *store =
        (pf_site_store){site,
                        site->grid->catalog,
                        strategy,
                        window_s,
                        g_array_new(FALSE, FALSE, sizeof(pf_past_access)),
                        pf_ids_new(),
                        pf_random_stream(site->grid->seed, site->config->name.text, "victims")};
    pf_catalog_listen(store->catalog, PF_REPLICA_REGISTERED, on_replica, store);
    pf_catalog_listen(store->catalog, PF_REPLICA_ARRIVED, on_replica, store);
    return store;
}

void pf_site_store_free(pf_site_store *store)
{
    if (!store)
        return;
    g_array_unref(store->history);
    g_array_unref(store->replicas);
    g_free(store);
}

void pf_site_store_note_access(pf_site_store *store, pf_id file)
{
    const pf_past_access access = {*store->catalog->now_s, pf_file_at(store->catalog, file)->serial,
                                   pf_compute_file_index(store->site->compute, file)};
    g_array_append_val(store->history, access);
    guint old = 0;
    while (g_array_index(store->history, pf_past_access, old).time_s <
           access.time_s - store->window_s)
        old++;
    g_array_remove_range(store->history, 0, old);
}

static void forget_the_gone(pf_site_store *store)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    guint kept = 0;
    for (guint i = 0; i < store->replicas->len; i++) {
        pf_id id = PF_ID_AT(store->replicas, i);
        const pf_replica *replica = pf_replica_at(store->catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE &&
            replica->rse == store->site->storage->rse->id &&
            g_hash_table_add(seen, GUINT_TO_POINTER(id)))
            PF_ID_AT(store->replicas, kept++) = id;
    }
    g_array_set_size(store->replicas, kept);
}

/* Unlike in OptorSim, a file's last copy is none. */
static GArray *list_candidates(pf_site_store *store)
{
    forget_the_gone(store);
    GArray *candidates = g_array_sized_new(FALSE, FALSE, sizeof(pf_victim), store->replicas->len);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < store->replicas->len; i++) {
        pf_id id = PF_ID_AT(store->replicas, i);
        const pf_replica *replica = pf_replica_at(store->catalog, id);
        if (replica->pins || replica->is_locked || replica->has_request ||
            !pf_file_copies(store->catalog, replica->file, id))
            continue;
        const pf_victim added = {id, pf_compute_file_index(store->site->compute, replica->file), 0,
                                 -INFINITY};
        g_array_append_val(candidates, added);
        g_hash_table_insert(places,
                            GUINT_TO_POINTER(pf_file_at(store->catalog, replica->file)->serial),
                            GUINT_TO_POINTER(candidates->len));
    }
    for (guint i = 0; i < store->history->len; i++) {
        const pf_past_access *access = &g_array_index(store->history, pf_past_access, i);
        guint place =
            GPOINTER_TO_UINT(g_hash_table_lookup(places, GUINT_TO_POINTER(access->serial)));
        if (place) {
            g_array_index(candidates, pf_victim, place - 1).accesses++;
            g_array_index(candidates, pf_victim, place - 1).last_s = access->time_s;
        }
    }
    return candidates;
}

static pf_victim take_victim(pf_site_store *store, GArray *candidates, const pf_victim *rival)
{
    guint best = 0;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < candidates->len; i++) {
        double rank =
            store->strategy->rank(&g_array_index(candidates, pf_victim, i), rival, store->history);
        ties = rank < least ? 0 : ties;
        if (rank <= least && pf_random_below(&store->random, ++ties) == 0)
            best = i;
        least = fmin(least, rank);
    }
    pf_victim victim = g_array_index(candidates, pf_victim, best);
    g_array_remove_index_fast(candidates, best);
    return victim;
}

bool pf_site_store_make_room(pf_site_store *store, pf_id file)
{
    const pf_rse *rse = store->site->storage->rse;
    int64_t short_bytes =
        pf_file_at(store->catalog, file)->bytes - (rse->capacity_bytes - rse->used_bytes);
    if (!pf_rse_may(rse, PF_MAY_WRITE) ||
        (short_bytes > 0 && !pf_storage_can_delete(store->site->storage)))
        return false;
    if (short_bytes <= 0)
        return true;
    store->site->missed &= ~PF_OCCASION(PF_ON_MAKING_ROOM);
    double (*worth)(int64_t, const GArray *) = store->strategy->worth;
    g_autoptr(GArray) candidates = list_candidates(store);
    g_autoptr(GArray) victims = pf_ids_new();
    pf_victim last = {.index = pf_compute_file_index(store->site->compute, file)};
    double gain = worth ? worth(last.index, store->history) : 1;
    while (short_bytes > 0 && candidates->len) {
        last = take_victim(store, candidates, &last);
        pf_ids_add(victims, last.replica);
        gain -= worth ? worth(last.index, store->history) : 0;
        short_bytes -=
            pf_file_at(store->catalog, pf_replica_at(store->catalog, last.replica)->file)->bytes;
    }
    if (short_bytes > 0 || gain <= 0)
        return false;
    for (guint i = 0; i < victims->len; i++)
        pf_replica_evict(store->catalog, PF_ID_AT(victims, i));
    return true;
}
