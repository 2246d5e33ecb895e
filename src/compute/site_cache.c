#include "compute/site_cache.h"

#include "catalog/removal.h"
#include "catalog/replica.h"

typedef struct entry {
    pf_id replica;
    pf_heap_node node;
    /* A busy cache sees many files within one of the catalogue's whole seconds. */
    double created_s;
    double used_s;
} entry;

static uint32_t serial_of(const pf_site_cache *cache, pf_id replica)
{
    return pf_file_at(cache->catalog, pf_replica_at(cache->catalog, replica)->file)->serial;
}

static entry *find(const pf_site_cache *cache, uint32_t serial)
{
    return g_hash_table_lookup(cache->entries, GUINT_TO_POINTER(serial));
}

static pf_resident facts_of(pf_site_cache *cache, entry *kept)
{
    pf_resident facts = pf_replica_facts(cache->catalog, kept->replica);
    facts.id = facts.serial;
    facts.node = &kept->node;
    facts.order = pf_replica_at(cache->catalog, kept->replica)->created;
    if (cache->kind == PF_WHOLE_ELEMENT) {
        facts.order = ++cache->updates;
        facts.created_s = kept->created_s;
        facts.used_s = kept->used_s;
    }
    return facts;
}

static pf_standing standing_of(const pf_site_cache *cache, pf_id replica)
{
    const pf_replica *record = pf_replica_at(cache->catalog, replica);
    bool is_idle = pf_replica_is_idle(record);
    if (cache->kind == PF_COLD_TIER)
        return is_idle ? PF_FREE : record->state == PF_REPLICA_GONE ? PF_ABSENT : PF_HELD;
    if (record->state != PF_REPLICA_AVAILABLE)
        return PF_ABSENT;
    return is_idle && pf_file_copies(cache->catalog, record->file, replica) ? PF_FREE : PF_HELD;
}

static void update(pf_site_cache *cache, entry *kept)
{
    pf_standing standing = standing_of(cache, kept->replica);
    if (!pf_update_is_needless(cache->evictor->place.policy, &kept->node, standing)) {
        const pf_resident facts = facts_of(cache, kept);
        pf_evictor_update(cache->evictor, &facts, standing);
    }
    if (standing == PF_ABSENT)
        g_hash_table_remove(cache->entries, GUINT_TO_POINTER(serial_of(cache, kept->replica)));
}

void pf_site_cache_add(pf_site_cache *cache, pf_id replica)
{
    entry *added = g_new(entry, 1);
    *added = (entry){replica, {0}, *cache->catalog->now_s, *cache->catalog->now_s};
    g_hash_table_insert(cache->entries, GUINT_TO_POINTER(serial_of(cache, replica)), added);
    cache->storage->rse->is_cache = true;
    update(cache, added);
}

static void on_changed(void *context, pf_id replica)
{
    pf_site_cache *cache = context;
    entry *kept = find(cache, serial_of(cache, replica));
    if (kept)
        update(cache, kept);
    else if (cache->kind == PF_WHOLE_ELEMENT && standing_of(cache, replica) != PF_ABSENT)
        pf_site_cache_add(cache, replica);
}

static void on_read(void *context, pf_id replica)
{
    pf_site_cache *cache = context;
    entry *kept = find(cache, serial_of(cache, replica));
    if (!kept || cache->is_filling)
        return;
    kept->used_s = *cache->catalog->now_s;
    const pf_resident facts = facts_of(cache, kept);
    pf_evictor_access(cache->evictor, &facts);
}

pf_site_cache *pf_site_cache_new(pf_catalog *catalog, const pf_storage *storage, pf_cache_kind kind,
                                 const char *purpose)
{
    pf_rse *rse = storage->rse;
    pf_site_cache *cache = g_new(pf_site_cache, 1);
    *cache = (pf_site_cache){.catalog = catalog,
                             .storage = storage,
                             .kind = kind,
                             .evictor = pf_rse_add_evictor(catalog, rse, purpose),
                             .entries = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    if (kind == PF_WHOLE_ELEMENT)
        rse->is_cache = catalog->tells_of_last_copies = true;
    pf_rse_listen(rse, PF_REPLICA_CHANGED, on_changed, cache);
    pf_rse_listen(rse, PF_REPLICA_READ, on_read, cache);
    return cache;
}

void pf_site_cache_free(pf_site_cache *cache)
{
    if (cache)
        g_hash_table_unref(cache->entries);
    g_free(cache);
}

bool pf_site_cache_make_room(pf_site_cache *cache, pf_id file)
{
    pf_rse *rse = cache->storage->rse;
    int64_t bytes = pf_file_at(cache->catalog, file)->bytes;
    int64_t short_bytes = bytes - (rse->capacity_bytes - rse->used_bytes);
    if (!pf_rse_may(rse, PF_MAY_WRITE))
        return false;
    if (short_bytes <= 0)
        return true;
    const pf_resident newcomer = pf_file_facts(cache->catalog, file);
    if (!pf_storage_can_delete(cache->storage) ||
        !pf_evictor_admits(cache->evictor, &newcomer, short_bytes) ||
        (cache->kind == PF_WHOLE_ELEMENT && (uint64_t)short_bytes > cache->evictor->free_bytes))
        return false;
    while (bytes > rse->capacity_bytes - rse->used_bytes) {
        pf_id victim = pf_evictor_victim(cache->evictor, &newcomer);
        if (!victim || !pf_replica_evict(cache->catalog, find(cache, victim)->replica))
            return false;
    }
    return true;
}
