/* Brings rules up to date with what was attached to their data, or detached from it. */
#include "catalog/rse.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/placement.h"
#include "catalog/rules/rule.h"

static void release_detached(pf_catalog *catalog, pf_id id)
{
    pf_rule *rule = pf_rule_at(catalog, id);
    g_autoptr(GArray) suspects = g_steal_pointer(&rule->suspects);
    for (guint i = 0; suspects && i < suspects->len; i++) {
        pf_id file = PF_ID_AT(suspects, i);
        if (!pf_file_at(catalog, file)->serial || pf_did_is_under(catalog, file, rule->did))
            continue;
        PF_EACH_REPLICA (replica, catalog, file) {
            pf_id lock = pf_lock_find(catalog, id, replica);
            if (!lock)
                continue;
            catalog->locks_detached_unmet += pf_lock_at(catalog, lock)->state != PF_LOCK_OK;
            pf_lock_release(catalog, id, replica, rule->terms.purges_replicas);
        }
    }
    if (suspects)
        pf_rule_refresh(catalog, id);
}

/* New files follow the oldest file of their unit, unless all its elements are closed to writing. */
static pf_id sibling_for(const pf_catalog *catalog, pf_id id, pf_did parent)
{
    const pf_rule *rule = pf_rule_at(catalog, id);
    bool joins_dataset = rule->terms.grouping == PF_GROUP_DATASET &&
                         !pf_collection_at(catalog, parent)->is_container;
    pf_id oldest = rule->terms.grouping == PF_GROUP_ALL ? pf_did_oldest_file(catalog, rule->did)
                   : joins_dataset                      ? pf_did_oldest_file(catalog, parent)
                                                        : PF_NONE;
    if (!oldest)
        return PF_NONE;
    PF_EACH_REPLICA (replica, catalog, oldest)
        if (pf_lock_find(catalog, id, replica) &&
            pf_rse_may(pf_rse_at(catalog, pf_replica_at(catalog, replica)->rse), PF_MAY_WRITE))
            return oldest;
    return PF_NONE;
}

static void extend_rule(pf_catalog *catalog, pf_id id, pf_did parent, const pf_file_runs *runs)
{
    const pf_rule *rule = pf_rule_at(catalog, id);
    if (rule->state == PF_RULE_SUSPENDED || rule->state == PF_RULE_INJECT)
        return;
    g_auto(pf_selector) selector = {0};
    pf_refusal refusal = pf_selector_open(&selector, catalog, &rule->terms);
    if (!refusal)
        refusal = pf_place(&(pf_placement){.selector = &selector,
                                           .rule = id,
                                           .sibling = sibling_for(catalog, id, parent)},
                           runs);
    if (refusal)
        pf_rule_set_stuck(catalog, id, pf_refusal_text(refusal));
    else
        pf_rule_refresh(catalog, id);
}

static void place_attached(pf_catalog *catalog, pf_did parent)
{
    pf_collection *collection = pf_collection_at(catalog, parent);
    if (!collection->is_queued)
        return;
    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, parent, collection->evaluated);
    collection->is_queued = false;
    collection->evaluated = collection->children->len;
    g_autoptr(GArray) lineage = pf_did_lineage(catalog, parent);
    for (guint i = 0; i < lineage->len; i++) {
        PF_EACH_RULE (id, catalog, PF_ID_AT(lineage, i))
            /* A rule made since the last child came has them all, and must not pay twice. */
            if (pf_rule_at(catalog, id)->serial <= collection->rules_at_attach)
                extend_rule(catalog, id, parent, &runs);
    }
}

bool pf_rules_evaluate_next(pf_catalog *catalog)
{
    pf_id next = pf_id_queue_pop(&catalog->evaluations);
    if (next & PF_COLLECTION_BIT)
        place_attached(catalog, next);
    else if (next)
        release_detached(catalog, next);
    return next != PF_NONE;
}
