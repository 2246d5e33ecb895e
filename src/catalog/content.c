#include "catalog/content.h"

#include "catalog/family.h"
#include "catalog/rules/state.h"

static void note_attach(pf_catalog *catalog, pf_did parent)
{
    pf_collection *collection = pf_collection_at(catalog, parent);
    collection->rules_at_attach = catalog->rules_created;
    if (collection->is_queued)
        return;
    collection->is_queued = true;
    pf_id_queue_push(&catalog->evaluations, parent);
    pf_catalog_announce(catalog, PF_CONTENT_CHANGED, PF_NONE);
}

/* Noting the files now spares the evaluator a look at every lock of a large rule. */
static void note_detach(pf_catalog *catalog, pf_did parent, pf_did child)
{
    g_autoptr(GArray) lineage = pf_did_lineage(catalog, parent);
    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, child, 0);
    for (guint i = 0; i < lineage->len; i++) {
        PF_EACH_RULE (id, catalog, PF_ID_AT(lineage, i)) {
            pf_rule *rule = pf_rule_at(catalog, id);
            if (!rule->suspects) {
                rule->suspects = pf_ids_new();
                pf_id_queue_push(&catalog->evaluations, id);
                pf_catalog_announce(catalog, PF_CONTENT_CHANGED, PF_NONE);
            }
            g_array_append_vals(rule->suspects, runs.files->data, runs.files->len);
        }
    }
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
    note_attach(catalog, parent);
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
        note_detach(catalog, parent, children[i]);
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

void pf_collection_empty(pf_catalog *catalog, pf_did did)
{
    const pf_collection *collection = pf_collection_at(catalog, did);
    while (collection->live)
        pf_family_unlink(catalog, did, PF_ID_AT(collection->children, collection->first_live));
}
