#include "compute/cold_tier.h"

#include "catalog/eviction.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/request.h"

typedef struct kept {
    pf_id file;
    uint32_t serial;
    pf_id id;
    pf_heap_node place;
} kept;

static double rank_of(const pf_cold_tier *tier, pf_id replica)
{
    return tier->rse->eviction->rank(tier->catalog, pf_replica_at(tier->catalog, replica));
}

/* PF_NONE if others have deleted it. */
static pf_id replica_of(const pf_cold_tier *tier, const kept *entry)
{
    return pf_file_at(tier->catalog, entry->file)->serial == entry->serial
               ? pf_replica_find(tier->catalog, entry->file, tier->rse->id)
               : PF_NONE;
}

static void file_entry(pf_cold_tier *tier, kept *entry, pf_id replica)
{
    pf_heap_set(&tier->order, &entry->place, rank_of(tier, replica),
                (uint64_t)pf_replica_at(tier->catalog, replica)->created << 32 | entry->serial);
}

static bool has_room(const pf_cold_tier *tier, int64_t bytes)
{
    return bytes <= tier->rse->capacity_bytes - tier->rse->used_bytes;
}

/* A read only ever raises a rank, so each is brought up to date when it comes first. */
static void make_room(pf_cold_tier *tier, int64_t bytes)
{
    g_autoptr(GPtrArray) busy = g_ptr_array_new();
    while (!has_room(tier, bytes) && tier->order.count && pf_storage_can_delete(tier->storage)) {
        kept *entry = PF_CONTAINER(pf_heap_first(&tier->order), kept, place);
        pf_id replica = replica_of(tier, entry);
        if (replica && rank_of(tier, replica) > pf_heap_first_key(&tier->order)) {
            file_entry(tier, entry, replica);
            continue;
        }
        pf_heap_remove(&tier->order, &entry->place);
        tier->rse->has_ranked = true;
        if (replica && !pf_replica_at(tier->catalog, replica)->is_locked &&
            !pf_replica_evict(tier->catalog, replica))
            g_ptr_array_add(busy, entry);
        else
            pf_pool_release(&tier->kept, entry->id);
    }
    for (guint i = 0; i < busy->len; i++)
        file_entry(tier, busy->pdata[i], replica_of(tier, busy->pdata[i]));
}

pf_id pf_cold_tier_take(pf_cold_tier *tier, pf_id file)
{
    pf_catalog *catalog = tier->catalog;
    int64_t bytes = pf_file_at(catalog, file)->bytes;
    if (pf_replica_find(catalog, file, tier->rse->id) || !pf_rse_may(tier->rse, PF_MAY_WRITE) ||
        bytes > tier->rse->capacity_bytes - tier->rse->untracked_bytes)
        return PF_NONE;
    if (!has_room(tier, bytes))
        make_room(tier, bytes);
    if (!has_room(tier, bytes))
        return PF_NONE;
    pf_id replica = pf_request_cached_copy(catalog, file, tier->rse->id,
                                           &(pf_request){.activity = "cold tier"});
    pf_replica_claim_space(catalog, replica);
    if (tier->rse->capacity_bytes != INT64_MAX) {
        tier->kept.record_size = sizeof(kept);
        pf_id id = pf_pool_take(&tier->kept);
        kept *entry = pf_pool_at(&tier->kept, id);
        *entry = (kept){.file = file, .serial = pf_file_at(catalog, file)->serial, .id = id};
        file_entry(tier, entry, replica);
    }
    return replica;
}

void pf_cold_tier_note_use(const pf_cold_tier *tier, pf_id file)
{
    pf_id replica = tier->rse ? pf_replica_find(tier->catalog, file, tier->rse->id) : PF_NONE;
    if (replica)
        pf_replica_touch(tier->catalog, replica);
}

void pf_cold_tier_clear(pf_cold_tier *tier)
{
    pf_pool_clear(&tier->kept);
    pf_heap_clear(&tier->order);
}
