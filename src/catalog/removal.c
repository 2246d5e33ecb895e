#include "catalog/removal.h"

#include "catalog/content.h"
#include "catalog/family.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/placement.h"
#include "catalog/rules/request.h"
#include "catalog/rules/rule.h"

#include <math.h>

static void remove_rules(pf_catalog *catalog, pf_did did)
{
    for (pf_id rule; (rule = pf_did_first_rule(catalog, did));)
        pf_rule_remove(catalog, rule);
}

void pf_collection_remove(pf_catalog *catalog, pf_did did)
{
    pf_collection *collection = pf_collection_at(catalog, did);
    remove_rules(catalog, did);
    pf_collection_set_expiry(catalog, did, INFINITY);
    g_array_unref(collection->children);
    if (collection->parents)
        g_array_unref(collection->parents);
    g_hash_table_remove(catalog->dids_by_name, collection->name);
    pf_pool_release(&catalog->collections, did & ~PF_COLLECTION_BIT);
}

/* As in Rucio, a collection that this leaves empty leaves its own parents, and goes if closed. */
static void leave_parents(pf_catalog *catalog, pf_did did)
{
    while (pf_did_parent_count(catalog, did)) {
        pf_did parent = pf_did_parent(catalog, did, 0);
        pf_family_unlink(catalog, parent, did);
        if (pf_collection_at(catalog, parent)->live)
            continue;
        leave_parents(catalog, parent);
        if (!pf_collection_at(catalog, parent)->is_open)
            pf_collection_remove(catalog, parent);
    }
}

void pf_file_remove(pf_catalog *catalog, pf_id file)
{
    const pf_file *record = pf_file_at(catalog, file);
    pf_catalog_announce(catalog, PF_FILE_LEAVING, file);
    remove_rules(catalog, file);
    while (record->first_replica)
        pf_replica_remove(catalog, record->first_replica);
    leave_parents(catalog, file);
    if (pf_ties_of(catalog, file).is_named) {
        g_hash_table_remove(catalog->dids_by_name, pf_did_name(catalog, file, NULL));
        g_hash_table_remove(catalog->file_names, GUINT_TO_POINTER(file));
    }
    pf_side_table_zero(&catalog->popularities, file);
    pf_side_table_zero(&catalog->file_ties, file);
    pf_pool_release(&catalog->files, file);
}

void pf_replica_reap(pf_catalog *catalog, pf_id replica)
{
    pf_id file = pf_replica_at(catalog, replica)->file;
    pf_replica_erase(catalog, replica);
    pf_replica_remove(catalog, replica);
    if (!pf_file_at(catalog, file)->first_replica)
        pf_file_remove(catalog, file);
}

bool pf_replica_evict(pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (!pf_replica_is_idle(record) || !pf_rse_may(pf_rse_at(catalog, record->rse), PF_MAY_DELETE))
        return false;
    pf_rse_at(catalog, record->rse)->evictions++;
    pf_replica_reap(catalog, replica);
    return true;
}

static void lose_file(pf_catalog *catalog, pf_id file)
{
    catalog->files_lost += !pf_ties_of(catalog, file).is_lost;
    pf_ties_to_change(catalog, file)->is_lost = true;
    PF_EACH_REPLICA (replica, catalog, file) {
        const pf_replica *record = pf_replica_at(catalog, replica);
        while (record->is_locked) {
            pf_id rule = pf_lock_at(catalog, record->locks)->rule;
            pf_lock_release(catalog, rule, replica, true);
            pf_rule_refresh(catalog, rule);
        }
    }
    pf_did_detach_from_parents(catalog, file);
}

void pf_replica_lose(pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (record->state != PF_REPLICA_AVAILABLE)
        return;
    pf_replica_release_space(catalog, replica);
    pf_replica_set(catalog, replica, PF_REPLICA_UNAVAILABLE,
                   record->is_locked ? PF_NEVER : PF_EPOCH);
    if (!pf_file_copies(catalog, record->file, PF_NONE)) {
        lose_file(catalog, record->file);
    } else if (record->is_locked) {
        /* As in Rucio: the named sources may be long gone, so any will do from now on. */
        PF_EACH_LOCK (lock, catalog, replica)
            pf_rule_at(catalog, pf_lock_at(catalog, lock)->rule)->terms.source_expression = NULL;
        pf_request_for_rule(catalog, replica,
                            pf_rule_at(catalog, pf_lock_at(catalog, record->locks)->rule), false);
        pf_locks_follow(catalog, replica, PF_LOCK_REPLICATING, NULL);
    }
    pf_catalog_announce(catalog, PF_REPLICA_LOST, replica);
}
