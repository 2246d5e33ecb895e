#include "catalog/rules/rule.h"

#include "catalog/expression.h"
#include "catalog/rse.h"
#include "catalog/rules/placement.h"

#include <math.h>
#include <string.h>

/* Rucio leaves a rule of this many locks to the injector. */
enum { LOCKS_OF_A_LARGE_RULE = 10000 };

static bool has_twin(const pf_catalog *catalog, pf_did did, const pf_rule_terms *terms)
{
    PF_EACH_RULE (id, catalog, did) {
        const pf_rule_terms *other = &pf_rule_at(catalog, id)->terms;
        if (other->account == terms->account && other->copies == terms->copies &&
            strcmp(other->expression, terms->expression) == 0)
            return true;
    }
    return false;
}

static bool reaches_tape(const pf_catalog *catalog, const pf_rse_set *targets)
{
    for (size_t i = 0; i < targets->ids->len; i++) {
        const pf_rse *rse = pf_rse_at(catalog, PF_ID_AT(targets->ids, i));
        if (rse->is_tape && pf_rse_may(rse, PF_MAY_WRITE))
            return true;
    }
    return false;
}

static void set_first_rule(pf_catalog *catalog, pf_did did, pf_id rule)
{
    if (rule)
        g_hash_table_insert(catalog->first_rules, GUINT_TO_POINTER(did), GUINT_TO_POINTER(rule));
    else
        g_hash_table_remove(catalog->first_rules, GUINT_TO_POINTER(did));
}

/* At the end, so that rules are evaluated in the order of their creation. */
static void link_to_did(pf_catalog *catalog, pf_id rule, pf_did did)
{
    pf_id last = PF_NONE;
    PF_EACH_RULE (id, catalog, did)
        last = id;
    if (last)
        pf_rule_at(catalog, last)->next = rule;
    else
        set_first_rule(catalog, did, rule);
}

static void free_rule(pf_catalog *catalog, pf_id rule)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    g_array_unref(record->replicas);
    if (record->suspects)
        g_array_unref(record->suspects);
    pf_pool_release(&catalog->rules, rule);
}

pf_refusal pf_rule_add(pf_catalog *catalog, pf_did did, const pf_rule_terms *terms, pf_id *out)
{
    g_auto(pf_selector) selector = {0};
    pf_refusal refusal = pf_selector_open(&selector, catalog, terms);
    if (refusal || !did)
        return refusal ? refusal : PF_DID_NOT_FOUND;
    if (has_twin(catalog, did, terms))
        return PF_DUPLICATE_RULE;

    const pf_rse_set *targets = pf_expression_resolve(catalog, terms->expression);
    pf_id id = pf_pool_take(&catalog->rules);
    pf_rule *rule = pf_rule_at(catalog, id);
    *rule = (pf_rule){.did = did,
                      .terms = *terms,
                      .replicas = pf_ids_new(),
                      .created_s = *catalog->now_s,
                      .first_repair_s = NAN};
    rule->terms.expression = targets->expression;

    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, did, 0);
    /* Rucio records the length of a collection only when it closes. */
    bool is_large = !pf_did_is_file(did) && !pf_collection_at(catalog, did)->is_open &&
                    runs.files->len * terms->copies >= LOCKS_OF_A_LARGE_RULE;
    bool waits = terms->is_asynchronous || is_large;
    refusal =
        waits ? PF_ACCEPTED
              : pf_place(&(pf_placement){.selector = &selector, .rule = id, .is_new_rule = true},
                         &runs);
    if (refusal) {
        free_rule(catalog, id);
        return refusal;
    }
    rule->serial = ++catalog->rules_created;
    link_to_did(catalog, id, did);
    if (waits) {
        pf_id_queue_push(&catalog->injections, id);
        pf_rule_set_state(catalog, id, PF_RULE_INJECT);
    } else {
        pf_rule_follow_locks(catalog, id);
    }
    pf_rule_set_life(catalog, id, *catalog->now_s + terms->lifetime_s,
                     terms->is_locked ||
                         (isinf(terms->lifetime_s) && reaches_tape(catalog, targets)));
    *out = id;
    return PF_ACCEPTED;
}

bool pf_rules_inject_next(pf_catalog *catalog)
{
    pf_id id = pf_id_queue_pop(&catalog->injections);
    if (!id || pf_rule_at(catalog, id)->state != PF_RULE_INJECT)
        return id != PF_NONE;
    const pf_rule *rule = pf_rule_at(catalog, id);
    g_auto(pf_selector) selector = {0};
    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, rule->did, 0);
    pf_refusal refusal = pf_selector_open(&selector, catalog, &rule->terms);
    if (!refusal)
        refusal = pf_place(&(pf_placement){.selector = &selector, .rule = id, .is_new_rule = true},
                           &runs);
    if (refusal)
        pf_rule_set_stuck(catalog, id, pf_refusal_text(refusal));
    else
        pf_rule_follow_locks(catalog, id);
    return true;
}

void pf_rule_remove(pf_catalog *catalog, pf_id rule)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    pf_heap_remove(&catalog->expiring_rules, &record->expiry);
    pf_heap_remove(&catalog->stuck_rules, &record->idleness);
    record->is_leaving = true;
    catalog->rules_stuck -= record->state == PF_RULE_STUCK;
    pf_catalog_announce(catalog, PF_RULE_LEAVING, rule);
    /* Oldest first, which is the order in which the reaper then takes equals. */
    g_autoptr(GArray) replicas = g_array_copy(record->replicas);
    for (guint i = 0; i < replicas->len; i++)
        pf_lock_release(catalog, rule, PF_ID_AT(replicas, i), record->terms.purges_replicas);

    if (pf_did_first_rule(catalog, record->did) == rule)
        set_first_rule(catalog, record->did, record->next);
    PF_EACH_RULE (id, catalog, record->did)
        if (pf_rule_at(catalog, id)->next == rule)
            pf_rule_at(catalog, id)->next = record->next;
    free_rule(catalog, rule);
}

void pf_rule_expire(pf_catalog *catalog, pf_id rule)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    record->end = record->end == PF_END_REPLACED ? PF_END_REPLACED : PF_END_EXPIRED;
    pf_rule_remove(catalog, rule);
}
