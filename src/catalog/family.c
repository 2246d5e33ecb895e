#include "catalog/family.h"

#include <string.h>

/* A collection's parents; of a file's, those beyond the one in its record. */
static GArray *listed_parents(const pf_catalog *catalog, pf_did did)
{
    if (!pf_did_is_file(did))
        return pf_collection_at(catalog, did)->parents;
    return pf_ties_of(catalog, did).has_more_parents
               ? g_hash_table_lookup(catalog->more_parents, GUINT_TO_POINTER(did))
               : NULL;
}

static guint index_of(const GArray *ids, guint from, pf_id id)
{
    while (from < ids->len && PF_ID_AT(ids, from) != id)
        from++;
    return from;
}

void pf_family_link(pf_catalog *catalog, pf_did parent, pf_did child)
{
    pf_collection *collection = pf_collection_at(catalog, parent);
    pf_file_ties *file = pf_did_is_file(child) ? pf_ties_to_change(catalog, child) : NULL;
    GArray *parents = listed_parents(catalog, child);
    if (file && !file->dataset) {
        file->dataset = parent;
        file->position = collection->children->len & (PF_MAX_CHILDREN - 1);
    } else if (parents) {
        pf_ids_add(parents, parent);
    } else {
        parents = pf_ids_new();
        pf_ids_add(parents, parent);
        if (file) {
            file->has_more_parents = true;
            g_hash_table_insert(catalog->more_parents, GUINT_TO_POINTER(child), parents);
        } else {
            pf_collection_at(catalog, child)->parents = parents;
        }
    }
    pf_ids_add(collection->children, child);
    collection->live++;
}

/* A child leaves a hole, so that the others keep their positions and their order. */
void pf_family_unlink(pf_catalog *catalog, pf_did parent, pf_did child)
{
    pf_collection *collection = pf_collection_at(catalog, parent);
    pf_file_ties *file = pf_did_is_file(child) ? pf_ties_to_change(catalog, child) : NULL;
    GArray *children = collection->children;
    if (file && file->dataset == parent) {
        file->dataset = PF_NONE;
        PF_ID_AT(children, file->position) = PF_NONE;
    } else {
        GArray *parents = listed_parents(catalog, child);
        g_array_remove_index(parents, index_of(parents, 0, parent));
        PF_ID_AT(children, index_of(children, collection->first_live, child)) = PF_NONE;
        if (file && !parents->len) {
            file->has_more_parents = false;
            g_hash_table_remove(catalog->more_parents, GUINT_TO_POINTER(child));
        }
    }
    collection->live--;
    while (collection->first_live < children->len && !PF_ID_AT(children, collection->first_live))
        collection->first_live++;
}

size_t pf_did_parent_count(const pf_catalog *catalog, pf_did did)
{
    const GArray *listed = listed_parents(catalog, did);
    return (listed ? listed->len : 0U) +
           (pf_did_is_file(did) && pf_ties_of(catalog, did).dataset ? 1U : 0U);
}

pf_did pf_did_parent(const pf_catalog *catalog, pf_did did, size_t index)
{
    const GArray *listed = listed_parents(catalog, did);
    return listed && index < listed->len ? PF_ID_AT(listed, index)
                                         : pf_ties_of(catalog, did).dataset;
}

bool pf_did_is_child(const pf_catalog *catalog, pf_did parent, pf_did child)
{
    for (size_t i = 0; i < pf_did_parent_count(catalog, child); i++)
        if (pf_did_parent(catalog, child, i) == parent)
            return true;
    return false;
}

GArray *pf_did_lineage(const pf_catalog *catalog, pf_did did)
{
    GArray *lineage = pf_ids_new();
    pf_ids_add(lineage, did);
    for (guint next = 0; next < lineage->len; next++) {
        pf_did member = PF_ID_AT(lineage, next);
        for (size_t i = 0; i < pf_did_parent_count(catalog, member); i++)
            if (index_of(lineage, 0, pf_did_parent(catalog, member, i)) == lineage->len)
                pf_ids_add(lineage, pf_did_parent(catalog, member, i));
    }
    return lineage;
}

bool pf_did_is_under(const pf_catalog *catalog, pf_did did, pf_did top)
{
    g_autoptr(GArray) lineage = pf_did_lineage(catalog, did);
    return index_of(lineage, 0, top) < lineage->len;
}

/* Containers can share children, so a walk remembers where it has been. */
static bool is_first_visit(GHashTable *seen, pf_did did)
{
    return did && g_hash_table_add(seen, GUINT_TO_POINTER(did));
}

static pf_id oldest_file(const pf_catalog *catalog, pf_did did, GHashTable *seen)
{
    if (pf_did_is_file(did))
        return did;
    const pf_collection *collection = pf_collection_at(catalog, did);
    pf_id file = PF_NONE;
    for (guint i = collection->first_live; !file && i < collection->children->len; i++)
        if (is_first_visit(seen, PF_ID_AT(collection->children, i)))
            file = oldest_file(catalog, PF_ID_AT(collection->children, i), seen);
    return file;
}

pf_id pf_did_oldest_file(const pf_catalog *catalog, pf_did did)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    return oldest_file(catalog, did, seen);
}

pf_file_runs pf_file_runs_new(void)
{
    return (pf_file_runs){pf_ids_new(), pf_ids_new()};
}

void pf_file_runs_clear(pf_file_runs *runs)
{
    g_array_unref(runs->files);
    g_array_unref(runs->ends);
}

typedef struct dataset_walk {
    const pf_catalog *catalog;
    GHashTable *seen;
    GArray *datasets;
} dataset_walk;

static void list_datasets(const dataset_walk *walk, pf_did container, uint32_t first_child)
{
    const pf_collection *collection = pf_collection_at(walk->catalog, container);
    for (guint i = MAX(first_child, collection->first_live); i < collection->children->len; i++) {
        pf_did child = PF_ID_AT(collection->children, i);
        if (!is_first_visit(walk->seen, child))
            continue;
        if (pf_collection_at(walk->catalog, child)->is_container)
            list_datasets(walk, child, 0);
        else
            pf_ids_add(walk->datasets, child);
    }
}

static int by_name(const void *a, const void *b, void *catalog)
{
    return strcmp(pf_collection_at(catalog, *(const pf_did *)a)->name,
                  pf_collection_at(catalog, *(const pf_did *)b)->name);
}

void pf_file_runs_add(pf_file_runs *runs, const pf_catalog *catalog, pf_did did,
                      uint32_t first_child)
{
    const pf_collection *collection = pf_did_is_file(did) ? NULL : pf_collection_at(catalog, did);
    if (collection && collection->is_container) {
        g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
        g_autoptr(GArray) datasets = pf_ids_new();
        list_datasets(&(dataset_walk){catalog, seen, datasets}, did, first_child);
        /* As Rucio does. The order shows when quota runs short, or datasets share files. */
        g_array_sort_with_data(datasets, by_name, (void *)catalog);
        for (guint i = 0; i < datasets->len; i++)
            pf_file_runs_add(runs, catalog, PF_ID_AT(datasets, i), 0);
        return;
    }
    if (!collection)
        pf_ids_add(runs->files, did);
    for (guint i = first_child; collection && i < collection->children->len; i++)
        if (PF_ID_AT(collection->children, i))
            pf_ids_add(runs->files, PF_ID_AT(collection->children, i));
    pf_ids_add(runs->ends, runs->files->len);
}
