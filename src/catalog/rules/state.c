#include "catalog/rules/state.h"

#include "catalog/did.h"

#include <math.h>

const char *const pf_rule_state_names[PF_RULE_STATES] = {"",   "INJECT", "REPLICATING",
                                                         "OK", "STUCK",  "SUSPENDED"};

pf_id pf_did_first_rule(const pf_catalog *catalog, pf_did did)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(catalog->first_rules, GUINT_TO_POINTER(did)));
}

static uint64_t tie_of(const pf_catalog *catalog, pf_id rule)
{
    return (uint64_t)pf_rule_at(catalog, rule)->serial << 32 | rule;
}

void pf_rule_set_state(pf_catalog *catalog, pf_id rule, pf_rule_state state)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    if (state == record->state && state != PF_RULE_STUCK)
        return;
    catalog->rules_stuck += (uint32_t)((state == PF_RULE_STUCK) - (record->state == PF_RULE_STUCK));
    record->state = state;
    record->completed_s = state == PF_RULE_OK ? *catalog->now_s : NAN;
    if (state == PF_RULE_STUCK)
        pf_heap_set(&catalog->stuck_rules, &record->idleness, *catalog->now_s,
                    tie_of(catalog, rule));
    else
        pf_heap_remove(&catalog->stuck_rules, &record->idleness);
    if (state != PF_RULE_STUCK && state != PF_RULE_SUSPENDED)
        record->error = NULL;
    pf_catalog_announce(catalog, PF_RULE_CHANGED, rule);
}

void pf_rule_set_stuck(pf_catalog *catalog, pf_id rule, const char *error)
{
    if (pf_rule_at(catalog, rule)->state == PF_RULE_SUSPENDED)
        return;
    pf_rule_at(catalog, rule)->error = error;
    pf_rule_at(catalog, rule)->was_stuck = true;
    pf_rule_set_state(catalog, rule, PF_RULE_STUCK);
}

void pf_rule_rest(pf_catalog *catalog, pf_id rule, bool rests)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    if (rests)
        pf_heap_remove(&catalog->stuck_rules, &record->idleness);
    else if (record->state == PF_RULE_STUCK && !record->is_leaving && !record->idleness.position)
        pf_heap_set(&catalog->stuck_rules, &record->idleness, *catalog->now_s,
                    tie_of(catalog, rule));
}

void pf_rule_follow_locks(pf_catalog *catalog, pf_id rule)
{
    const pf_rule *record = pf_rule_at(catalog, rule);
    if (record->locks[PF_LOCK_STUCK])
        pf_rule_set_stuck(catalog, rule,
                          "MissingSourceReplica: no element of the source expression has the file");
    else
        pf_rule_set_state(catalog, rule,
                          record->locks[PF_LOCK_REPLICATING] ? PF_RULE_REPLICATING : PF_RULE_OK);
}

void pf_rule_refresh(pf_catalog *catalog, pf_id rule)
{
    pf_rule_state state = pf_rule_at(catalog, rule)->state;
    if (state == PF_RULE_STUCK)
        pf_rule_set_state(catalog, rule, PF_RULE_STUCK); /* it has changed, so its repair waits */
    else if (state == PF_RULE_OK || state == PF_RULE_REPLICATING)
        pf_rule_follow_locks(catalog, rule);
}

void pf_rule_set_life(pf_catalog *catalog, pf_id rule, double expires_s, bool is_locked)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    bool was_locked = record->terms.is_locked;
    record->expires_s = expires_s;
    record->terms.is_locked = is_locked;
    if (isfinite(expires_s) && !is_locked)
        pf_heap_set(&catalog->expiring_rules, &record->expiry, expires_s, tie_of(catalog, rule));
    else
        pf_heap_remove(&catalog->expiring_rules, &record->expiry);
    /* The undertaker may have set the collection aside for this rule's sake. */
    if (was_locked && !is_locked && !pf_did_is_file(record->did))
        pf_collection_set_expiry(catalog, record->did,
                                 pf_collection_at(catalog, record->did)->expires_s);
    pf_catalog_announce(catalog, PF_RULE_CHANGED, rule);
}
