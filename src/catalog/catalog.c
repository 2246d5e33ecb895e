#include "catalog/catalog.h"

pf_catalog *pf_catalog_new(void)
{
    pf_catalog *catalog = g_new(pf_catalog, 1);
    *catalog = (pf_catalog){.rses = g_ptr_array_new_with_free_func(g_free),
                            .rse_names = pf_names_new(),
                            .files.record_size = sizeof(pf_file),
                            .replicas.record_size = sizeof(pf_replica)};
    g_ptr_array_add(catalog->rses, NULL);
    return catalog;
}

void pf_catalog_free(pf_catalog *catalog)
{
    if (!catalog)
        return;
    g_ptr_array_unref(catalog->rses);
    pf_names_free(catalog->rse_names);
    pf_pool_clear(&catalog->files);
    pf_pool_clear(&catalog->replicas);
    g_free(catalog);
}

pf_rse *pf_catalog_add_rse(pf_catalog *catalog, const char *name)
{
    if (pf_catalog_find_rse(catalog, name) || pf_rse_count(catalog) == PF_MAX_RSES)
        return NULL;
    pf_id id = pf_names_add(catalog->rse_names, name);
    pf_rse *rse = g_new(pf_rse, 1);
    *rse = (pf_rse){
        .id = id, .name = pf_names_text(catalog->rse_names, id), .capacity_bytes = INT64_MAX};
    g_ptr_array_add(catalog->rses, rse);
    return rse;
}

pf_rse *pf_catalog_find_rse(const pf_catalog *catalog, const char *name)
{
    return pf_rse_at(catalog, pf_names_find(catalog->rse_names, name));
}

pf_id pf_catalog_add_file(pf_catalog *catalog, int64_t bytes)
{
    pf_id id = pf_pool_take(&catalog->files);
    *pf_file_at(catalog, id) = (pf_file){.exists = true, .bytes = bytes};
    return id;
}

void pf_catalog_remove_file(pf_catalog *catalog, pf_id file, bool keep_space)
{
    const pf_file *record = pf_file_at(catalog, file);
    while (record->first_replica) {
        pf_replica *replica = pf_replica_at(catalog, record->first_replica);
        if (keep_space && replica->takes_space) {
            pf_rse_at(catalog, replica->rse)->untracked_bytes += record->bytes;
            replica->takes_space = false;
        }
        pf_catalog_remove_replica(catalog, record->first_replica);
    }
    pf_pool_release(&catalog->files, file);
}

pf_id pf_catalog_add_replica(pf_catalog *catalog, pf_id file, pf_id rse)
{
    pf_id id = pf_pool_take(&catalog->replicas);
    pf_file *record = pf_file_at(catalog, file);
    *pf_replica_at(catalog, id) = (pf_replica){.next = record->first_replica,
                                               .file = file,
                                               .rse = (uint16_t)rse,
                                               .state = PF_REPLICA_COPYING};
    record->first_replica = id;
    return id;
}

pf_id pf_catalog_find_replica(const pf_catalog *catalog, pf_id file, pf_id rse)
{
    pf_id id = pf_file_at(catalog, file)->first_replica;
    while (id && pf_replica_at(catalog, id)->rse != rse)
        id = pf_replica_at(catalog, id)->next;
    return id;
}

void pf_catalog_remove_replica(pf_catalog *catalog, pf_id replica)
{
    pf_catalog_release_space(catalog, replica);
    const pf_replica *record = pf_replica_at(catalog, replica);
    pf_id *link = &pf_file_at(catalog, record->file)->first_replica;
    while (*link != replica)
        link = &pf_replica_at(catalog, *link)->next;
    *link = record->next;
    pf_pool_release(&catalog->replicas, replica);
}

bool pf_catalog_claim_space(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_rse *rse = pf_rse_at(catalog, record->rse);
    int64_t bytes = pf_file_at(catalog, record->file)->bytes;
    if (!record->takes_space && bytes <= rse->capacity_bytes - rse->used_bytes) {
        rse->used_bytes += bytes;
        record->takes_space = true;
    }
    return record->takes_space;
}

void pf_catalog_release_space(pf_catalog *catalog, pf_id replica)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    if (record->takes_space)
        pf_rse_at(catalog, record->rse)->used_bytes -= pf_file_at(catalog, record->file)->bytes;
    record->takes_space = false;
}

int pf_catalog_audit(const pf_catalog *catalog, pf_error *err)
{
    size_t before = err->count;
    g_autofree int64_t *held = g_new0(int64_t, catalog->rses->len);
    for (pf_id id = 1; id <= catalog->replicas.last; id++) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->takes_space)
            held[replica->rse] += pf_file_at(catalog, replica->file)->bytes;
    }
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++) {
        const pf_rse *rse = pf_rse_at(catalog, id);
        if (rse->used_bytes != held[id] + rse->untracked_bytes)
            pf_fail_run(err, "audit: the used space of %s is not the sum of its data", rse->name);
        if (rse->used_bytes > rse->capacity_bytes)
            pf_fail_run(err, "audit: %s holds more than its capacity", rse->name);
    }
    return pf_error_since(err, before);
}
