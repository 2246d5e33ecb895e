#include "catalog/replica.h"

#include "catalog/account.h"
#include "catalog/rse.h"

#include <math.h>

static int64_t bytes_of(const pf_catalog *catalog, const pf_replica *replica)
{
    return pf_file_at(catalog, replica->file)->bytes;
}

static void count_replica(pf_catalog *catalog, const pf_replica *replica, int change)
{
    pf_rse *rse = pf_rse_at(catalog, replica->rse);
    rse->replicas += (uint32_t)change;
    rse->registered_bytes += change * (double)bytes_of(catalog, replica);
    if (rse->max_space_bytes != INT64_MAX)
        pf_catalog_note_usage(catalog);
}

pf_id pf_replica_add(pf_catalog *catalog, pf_id file, pf_id rse, pf_origin origin)
{
    pf_id id = pf_pool_take(&catalog->replicas);
    pf_file *record = pf_file_at(catalog, file);
    *pf_replica_at(catalog, id) = (pf_replica){.next = record->first_replica,
                                               .file = file,
                                               .created = pf_moment_of(*catalog->now_s),
                                               .rse = (uint16_t)rse,
                                               .state = PF_REPLICA_COPYING,
                                               .origin = origin & 3U};
    record->first_replica = id;
    count_replica(catalog, pf_replica_at(catalog, id), 1);
    return id;
}

pf_id pf_replica_find(const pf_catalog *catalog, pf_id file, pf_id rse)
{
    PF_EACH_REPLICA (id, catalog, file)
        if (pf_replica_at(catalog, id)->rse == rse)
            return id;
    return PF_NONE;
}

void pf_replica_remove(pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    g_assert(!record->is_locked && !record->pins && !record->has_request);
    pf_replica_release_space(catalog, replica);
    pf_replica_set(catalog, replica, PF_REPLICA_GONE, PF_NEVER);
    count_replica(catalog, record, -1);
    pf_id *link = &pf_file_at(catalog, record->file)->first_replica;
    while (*link != replica)
        link = &pf_replica_at(catalog, *link)->next;
    *link = record->next;
    pf_pool_release(&catalog->replicas, replica);
}

pf_id pf_file_any_copy(const pf_catalog *catalog, pf_id file)
{
    /* The oldest, which is last: a pin on it is least in the way of caches. */
    pf_id found = PF_NONE;
    PF_EACH_REPLICA (id, catalog, file)
        found = pf_replica_at(catalog, id)->state == PF_REPLICA_AVAILABLE ? id : found;
    return found;
}

unsigned pf_file_copies(const pf_catalog *catalog, pf_id file, pf_id except)
{
    unsigned copies = 0;
    PF_EACH_REPLICA (id, catalog, file)
        copies += id != except && pf_replica_at(catalog, id)->state == PF_REPLICA_AVAILABLE;
    return copies;
}

bool pf_replica_has_data(const pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    return record->takes_space &&
           (!record->has_request ||
            pf_request_at(catalog, record->request)->outcome == PF_DELIVERED);
}

static bool holds_data(const pf_replica *record)
{
    return record->takes_space &&
           (record->state == PF_REPLICA_AVAILABLE || record->state == PF_REPLICA_BEING_DELETED);
}

static void announce_data(const pf_catalog *catalog, pf_id replica, bool held_data)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (holds_data(record) != held_data && pf_rse_at(catalog, record->rse)->is_metered)
        pf_catalog_announce(catalog, held_data ? PF_REPLICA_DROPPED : PF_REPLICA_STORED, replica);
}

bool pf_replica_claim_space(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_rse *rse = pf_rse_at(catalog, record->rse);
    int64_t bytes = bytes_of(catalog, record);
    if (!record->takes_space && pf_rse_admits(rse, bytes)) {
        rse->used_bytes += bytes;
        record->takes_space = true;
        announce_data(catalog, replica, false);
        if (pf_rse_shortage(rse))
            pf_catalog_announce(catalog, PF_RSE_NEEDS_REAPER, rse->id);
    }
    return record->takes_space;
}

void pf_replica_release_space(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    bool held_data = holds_data(record);
    if (record->takes_space)
        pf_rse_at(catalog, record->rse)->used_bytes -= bytes_of(catalog, record);
    record->takes_space = false;
    announce_data(catalog, replica, held_data);
}

void pf_replica_register(pf_catalog *catalog, pf_id replica)
{
    const pf_rse *rse = pf_rse_at(catalog, pf_replica_at(catalog, replica)->rse);
    double delay_s = trunc(pf_rse_number(rse, "tombstone_delay", 0));
    pf_replica_set(catalog, replica, PF_REPLICA_AVAILABLE,
                   delay_s > 0   ? pf_moment_of(*catalog->now_s + delay_s)
                   : delay_s < 0 ? PF_EPOCH
                                 : PF_NEVER);
    pf_catalog_announce(catalog, PF_REPLICA_REGISTERED, replica);
}

void pf_replica_touch(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    record->accessed = pf_moment_of(*catalog->now_s);
    if (record->reads < UINT16_MAX)
        record->reads++;
    if (catalog->access_moves_tombstone && pf_tombstone(record) > PF_EPOCH)
        record->mark = record->accessed;
    const pf_rse *rse = pf_rse_at(catalog, record->rse);
    if (rse->eviction->access && rse->reaping) {
        const pf_resident facts = pf_replica_facts(catalog, replica);
        pf_evictor_access(rse->reaping, &facts);
    }
    if (rse->is_cache)
        pf_catalog_announce(catalog, PF_REPLICA_READ, replica);
    pf_replica_refile(catalog, replica);
}

void pf_replica_pin(pf_catalog *catalog, pf_id replica)
{
    if (!pf_replica_at(catalog, replica)->pins++)
        pf_replica_refile(catalog, replica);
}

void pf_replica_unpin(pf_catalog *catalog, pf_id replica)
{
    pf_replica_at(catalog, replica)->pins--;
    pf_replica_refile(catalog, replica);
    if (pf_rse_at(catalog, pf_replica_at(catalog, replica)->rse)->tells_of_pins)
        pf_catalog_announce(catalog, PF_REPLICA_UNPINNED, replica);
}

/* The replica has become a copy, or ceased to be one. That matters to another that is alone. */
static void tell_last_copy(const pf_catalog *catalog, pf_id replica)
{
    pf_id file = pf_replica_at(catalog, replica)->file;
    if (pf_file_copies(catalog, file, replica) != 1)
        return;
    PF_EACH_REPLICA (id, catalog, file)
        if (id != replica && pf_rse_at(catalog, pf_replica_at(catalog, id)->rse)->is_cache)
            pf_catalog_announce(catalog, PF_REPLICA_CHANGED, id);
}

void pf_replica_set(pf_catalog *catalog, pf_id replica, pf_replica_state state, pf_moment tombstone)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    bool held_data = holds_data(record);
    bool was_copy = record->state == PF_REPLICA_AVAILABLE;
    record->state = state & 7U;
    if (!record->is_locked)
        record->mark = tombstone;
    announce_data(catalog, replica, held_data);
    pf_replica_refile(catalog, replica);
    if (catalog->tells_of_last_copies && was_copy != (state == PF_REPLICA_AVAILABLE))
        tell_last_copy(catalog, replica);
}

void pf_replica_erase(pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (record->takes_space)
        pf_rse_at(catalog, record->rse)->deleted_bytes += (double)bytes_of(catalog, record);
    pf_catalog_announce(catalog, PF_REPLICA_REAPING, replica);
    pf_replica_release_space(catalog, replica);
}
