#include "catalog/did.h"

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
