/* Deletes expired collections with their rules, but not their files. */
#include "rucio/judge/judge.h"

#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/rules/rule.h"

#include <math.h>

enum { CHUNK = 5, LOCKS_OF_A_LARGE_RULE = 10000 };

static bool has_locked_rule(const pf_catalog *catalog, pf_did did)
{
    PF_EACH_RULE (id, catalog, did)
        if (pf_rule_at(catalog, id)->terms.is_locked)
            return true;
    return false;
}

/* A large rule is left to the cleaner, and its collection waits a day. Returns whether there was
 * one. */
static bool remove_rules(pf_catalog *catalog, pf_did did)
{
    bool must_wait = false;
    for (pf_id id = pf_did_first_rule(catalog, did), next = PF_NONE; id; id = next) {
        pf_rule *rule = pf_rule_at(catalog, id);
        next = rule->next;
        rule->terms.purges_replicas = pf_collection_at(catalog, did)->purges_replicas;
        if (rule->replicas->len > LOCKS_OF_A_LARGE_RULE) {
            pf_rule_set_life(catalog, id, fmin(rule->expires_s, *catalog->now_s + 3600), false);
            pf_collection_set_expiry(catalog, did, *catalog->now_s + 86400);
            must_wait = true;
        } else {
            pf_rule_expire(catalog, id);
        }
    }
    return must_wait;
}

bool pf_undertaker_take_chunk(pf_catalog *catalog)
{
    pf_heap *expiring = &catalog->expiring_collections;
    pf_did chunk[CHUNK];
    size_t count = 0;
    while (count < CHUNK && pf_heap_first_key(expiring) < *catalog->now_s) {
        pf_did did = (pf_did)pf_heap_first_tie(expiring);
        if (has_locked_rule(catalog, did)) {
            pf_heap_remove(expiring,
                           &pf_collection_at(catalog, did)->expiry); /* until it is unlocked */
        } else {
            pf_collection_set_expiry(catalog, did,
                                     *catalog->now_s); /* due again in the next round */
            chunk[count++] = did;
        }
    }
    bool must_wait = false;
    for (size_t i = 0; i < count; i++)
        must_wait = remove_rules(catalog, chunk[i]) || must_wait;
    if (must_wait)
        return true;
    /* Rules above them must see them go, so the chunk stays for one more round if any had parents.
     */
    bool had_parents = false;
    for (size_t i = 0; i < count; i++)
        had_parents = pf_did_detach_from_parents(catalog, chunk[i]) || had_parents;
    for (size_t i = 0; i < count; i++) {
        pf_collection_empty(catalog, chunk[i]);
        if (!had_parents)
            pf_collection_remove(catalog, chunk[i]);
    }
    return count > 0;
}
