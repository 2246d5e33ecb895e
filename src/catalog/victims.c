#include "catalog/victims.h"

#include "catalog/did.h"

pf_resident pf_file_facts(const pf_catalog *catalog, pf_id file)
{
    return (pf_resident){.file = file,
                         .serial = pf_file_at(catalog, file)->serial,
                         .bytes = pf_file_at(catalog, file)->bytes,
                         .created_s = *catalog->now_s,
                         .used_s = *catalog->now_s,
                         .popularity = pf_file_popularity(catalog, file)};
}

pf_resident pf_replica_facts(const pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_resident facts = pf_file_facts(catalog, record->file);
    facts.id = replica;
    facts.created_s = pf_moment_seconds(record->created);
    facts.used_s = pf_moment_seconds(MAX(record->accessed, record->created));
    facts.tombstone_s = pf_moment_seconds(pf_tombstone(record));
    facts.reads = record->reads;
    facts.node = &record->place;
    return facts;
}

pf_evictor *pf_rse_add_evictor(pf_catalog *catalog, pf_rse *rse, const char *purpose)
{
    pf_evictor *evictor = g_new(pf_evictor, 1);
    *evictor = (pf_evictor){.place = {rse->eviction, rse->eviction_options, &rse->capacity_bytes,
                                      pf_random_stream(catalog->seed, rse->name, purpose)}};
    rse->evictors = g_slist_prepend(rse->evictors, evictor);
    return evictor;
}

/* Takes it out of the ripening too. */
static void set_standing(pf_catalog *catalog, pf_id replica, pf_standing standing, uint32_t order)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_rse *rse = pf_rse_at(catalog, record->rse);
    if (!record->is_ripe)
        pf_heap_remove(&rse->ripening, &record->place);
    record->is_ripe = standing == PF_FREE;
    if (pf_update_is_needless(rse->eviction, &record->place, standing))
        return;
    if (!rse->reaping)
        rse->reaping = pf_rse_add_evictor(catalog, rse, "reaper");
    pf_resident facts = pf_replica_facts(catalog, replica);
    facts.order = order;
    pf_evictor_update(rse->reaping, &facts, standing);
}

void pf_replica_pass_over(pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    bool stays = record->state == PF_REPLICA_AVAILABLE && pf_tombstone(record) != PF_EPOCH;
    if (!record->has_request)
        set_standing(catalog, replica, stays ? PF_HELD : PF_ABSENT, 0);
}

void pf_replica_refile(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_rse *rse = pf_rse_at(catalog, record->rse);
    if (rse->is_cache)
        pf_catalog_announce(catalog, PF_REPLICA_CHANGED, replica);
    if (!pf_tombstone(record) || !pf_replica_is_idle(record)) {
        if (!pf_update_is_needless(rse->eviction, &record->place, PF_HELD))
            pf_replica_pass_over(catalog, replica);
        return;
    }
    bool is_obsolete = pf_tombstone(record) == PF_EPOCH;
    double ripe_s = is_obsolete ? -INFINITY : pf_moment_seconds(pf_tombstone(record));
    uint32_t order = ++catalog->updates;
    if (!is_obsolete && ripe_s < *catalog->now_s) {
        set_standing(catalog, replica, PF_FREE, order);
    } else {
        pf_replica_pass_over(catalog, replica);
        pf_heap_set(&rse->ripening, &record->place, ripe_s, (uint64_t)order << 32 | replica);
    }
    pf_catalog_announce(catalog, PF_RSE_NEEDS_REAPER, rse->id);
}

pf_id pf_rse_next_victim(pf_catalog *catalog, pf_rse *rse, bool only_obsolete)
{
    if (pf_rse_has_obsolete(rse))
        return (pf_id)pf_heap_first_tie(&rse->ripening);
    while (pf_heap_first_key(&rse->ripening) < *catalog->now_s) {
        uint64_t tie = pf_heap_first_tie(&rse->ripening);
        set_standing(catalog, (pf_id)tie, PF_FREE, (uint32_t)(tie >> 32));
    }
    return only_obsolete || !rse->reaping ? PF_NONE : pf_evictor_victim(rse->reaping, NULL);
}
