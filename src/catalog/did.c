#include "catalog/did.h"

#include "catalog/family.h"
#include "catalog/replica.h"
#include "catalog/rules/rule.h"

#include <math.h>

pf_did pf_did_find(const pf_catalog *catalog, const char *name)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(catalog->dids_by_name, name));
}

const char *pf_did_name(const pf_catalog *catalog, pf_did did, pf_label *spare)
{
    if (!pf_did_is_file(did))
        return pf_collection_at(catalog, did)->name;
    if (pf_ties_of(catalog, did).is_named)
        return g_hash_table_lookup(catalog->file_names, GUINT_TO_POINTER(did));
    g_snprintf(spare->text, sizeof spare->text, "file-%u", pf_file_at(catalog, did)->serial);
    return spare->text;
}

static char *claim_name(pf_catalog *catalog, const char *name, pf_did did)
{
    char *copy = g_strdup(name);
    g_hash_table_insert(catalog->dids_by_name, copy, GUINT_TO_POINTER(did));
    return copy;
}

pf_id pf_file_add_stand_in(pf_catalog *catalog, int64_t bytes)
{
    pf_id id = pf_pool_take(&catalog->files);
    pf_file_at(catalog, id)->bytes = bytes;
    return id;
}

pf_id pf_file_add(pf_catalog *catalog, const char *name, int64_t bytes)
{
    pf_id id = pf_file_add_stand_in(catalog, bytes);
    pf_file_at(catalog, id)->serial = ++catalog->files_created;
    if (name) {
        pf_ties_to_change(catalog, id)->is_named = true;
        g_hash_table_insert(catalog->file_names, GUINT_TO_POINTER(id),
                            claim_name(catalog, name, id));
    }
    return id;
}

uint16_t pf_file_popularity(const pf_catalog *catalog, pf_id file)
{
    const uint16_t *popularity = pf_side_table_find(&catalog->popularities, file);
    return popularity ? *popularity : 0;
}

void pf_file_set_popularity(pf_catalog *catalog, pf_id file, uint16_t popularity)
{
    *(uint16_t *)pf_side_table_at(&catalog->popularities, file) = popularity;
}

static void remove_rules(pf_catalog *catalog, pf_did did)
{
    for (pf_id rule; (rule = pf_did_first_rule(catalog, did));)
        pf_rule_remove(catalog, rule);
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

pf_refusal pf_collection_add(pf_catalog *catalog, const pf_collection_terms *terms, pf_did *out)
{
    if (pf_did_find(catalog, terms->name))
        return PF_DID_EXISTS;
    pf_did did = *out = pf_pool_take(&catalog->collections) | PF_COLLECTION_BIT;
    *pf_collection_at(catalog, did) = (pf_collection){.serial = ++catalog->collections_created,
                                                      .name = claim_name(catalog, terms->name, did),
                                                      .children = pf_ids_new(),
                                                      .is_container = terms->is_container,
                                                      .is_open = true,
                                                      .purges_replicas = !terms->keeps_replicas,
                                                      .account = terms->account,
                                                      .metadata = terms->metadata};
    pf_collection_set_expiry(catalog, did, *catalog->now_s + terms->lifetime_s);
    pf_catalog_announce(catalog, PF_COLLECTION_ADDED, did);
    return PF_ACCEPTED;
}

pf_refusal pf_collection_close(pf_catalog *catalog, pf_did did)
{
    if (!did)
        return PF_DID_NOT_FOUND;
    if (pf_did_is_file(did) || !pf_collection_at(catalog, did)->is_open)
        return PF_UNSUPPORTED_OPERATION;
    pf_collection_at(catalog, did)->is_open = false;
    return PF_ACCEPTED;
}

void pf_collection_set_expiry(pf_catalog *catalog, pf_did did, double expires_s)
{
    pf_collection *collection = pf_collection_at(catalog, did);
    bool was_due = collection->expiry.position != 0;
    collection->expires_s = expires_s;
    pf_heap_remove(&catalog->expiring_collections, &collection->expiry);
    if (isfinite(expires_s))
        pf_heap_set(&catalog->expiring_collections, &collection->expiry, expires_s,
                    (uint64_t)collection->serial << 32 | did);
    if (was_due || isfinite(expires_s))
        pf_catalog_announce(catalog, PF_COLLECTION_EXPIRY_SET, did);
}

void pf_collection_empty(pf_catalog *catalog, pf_did did)
{
    const pf_collection *collection = pf_collection_at(catalog, did);
    while (collection->live)
        pf_family_unlink(catalog, did, PF_ID_AT(collection->children, collection->first_live));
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

static pf_refusal check_child(const pf_catalog *catalog, pf_did parent, pf_did child, pf_did first)
{
    if (!child)
        return PF_DID_NOT_FOUND;
    if (pf_did_is_file(child) == pf_collection_at(catalog, parent)->is_container)
        return PF_UNSUPPORTED_OPERATION;
    if (pf_did_is_file(child))
        return pf_ties_of(catalog, child).is_lost ? PF_UNSUPPORTED_OPERATION : PF_ACCEPTED;
    bool is_mixed = pf_collection_at(catalog, child)->is_container !=
                    pf_collection_at(catalog, first)->is_container;
    return is_mixed || pf_did_is_under(catalog, parent, child) ? PF_UNSUPPORTED_OPERATION
                                                               : PF_ACCEPTED;
}

static pf_refusal check_attach(const pf_catalog *catalog, pf_did parent, const pf_did *children,
                               size_t count)
{
    if (!parent)
        return PF_DID_NOT_FOUND;
    if (pf_did_is_file(parent) || !pf_collection_at(catalog, parent)->is_open ||
        pf_collection_at(catalog, parent)->children->len + count > PF_MAX_CHILDREN)
        return PF_UNSUPPORTED_OPERATION;
    for (size_t i = 0; i < count; i++)
        if (children[i] == parent && pf_collection_at(catalog, parent)->is_container)
            return PF_UNSUPPORTED_OPERATION;
    for (size_t i = 0; i < count; i++) {
        pf_refusal refusal = check_child(catalog, parent, children[i], children[0]);
        if (refusal)
            return refusal;
    }
    for (size_t i = 0; i < count; i++)
        if (pf_did_is_child(catalog, parent, children[i]))
            return pf_did_is_file(children[i]) ? PF_FILE_EXISTS : PF_DUPLICATE_CONTENT;
    return PF_ACCEPTED;
}

pf_refusal pf_did_attach(pf_catalog *catalog, pf_did parent, const pf_did *children, size_t count)
{
    pf_refusal refusal = check_attach(catalog, parent, children, count);
    if (refusal)
        return refusal;
    for (size_t i = 0; i < count; i++)
        if (!pf_did_is_child(catalog, parent, children[i])) /* the call may name one twice */
            pf_family_link(catalog, parent, children[i]);
    pf_rules_note_attach(catalog, parent);
    return PF_ACCEPTED;
}

pf_refusal pf_did_detach(pf_catalog *catalog, pf_did parent, const pf_did *children, size_t count)
{
    if (pf_did_is_file(parent) || !pf_collection_at(catalog, parent)->live)
        return PF_DID_NOT_FOUND;
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        if (children[i] == parent)
            return PF_UNSUPPORTED_OPERATION;
        if (!children[i] || !pf_did_is_child(catalog, parent, children[i]) ||
            !g_hash_table_add(seen, GUINT_TO_POINTER(children[i])))
            return PF_DID_NOT_FOUND;
    }
    for (size_t i = 0; i < count; i++) {
        pf_rules_note_detach(catalog, parent, children[i]);
        pf_family_unlink(catalog, parent, children[i]);
    }
    return PF_ACCEPTED;
}

bool pf_did_detach_from_parents(pf_catalog *catalog, pf_did did)
{
    size_t parents = pf_did_parent_count(catalog, did);
    for (size_t i = 0; i < parents; i++)
        pf_did_detach(catalog, pf_did_parent(catalog, did, 0), &did, 1);
    return parents > 0;
}
