/* The repairer's pass over one stuck rule. */
#include "catalog/rse.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/placement.h"
#include "catalog/rules/request.h"
#include "catalog/rules/rule.h"

#include <math.h>
#include <string.h>

#define HOUR_S 3600.0
#define DAY_S 86400.0
#define SUSPEND_AFTER_S (14 * DAY_S)

/* Creates the locks that files lack, following a file of the same dataset that has all of its. */
static pf_refusal complete_locks(pf_selector *selector, pf_id id)
{
    const pf_catalog *catalog = selector->catalog;
    const pf_rule *rule = pf_rule_at(catalog, id);
    g_auto(pf_file_runs) all = pf_file_runs_new();
    pf_file_runs_add(&all, catalog, rule->did, 0);
    pf_refusal refusal = PF_ACCEPTED;
    for (guint run = 0, next = 0; !refusal && run < all.ends->len; run++) {
        g_auto(pf_file_runs) lacking = pf_file_runs_new();
        pf_placement how = {.selector = selector, .rule = id};
        for (; next < PF_ID_AT(all.ends, run); next++) {
            pf_id file = PF_ID_AT(all.files, next);
            if (pf_lock_count(catalog, id, file, true) >= rule->terms.copies)
                how.sibling = file;
            else if (!pf_ties_of(catalog, file).is_lost)
                pf_ids_add(lacking.files, file);
        }
        pf_ids_add(lacking.ends, lacking.files->len);
        if (lacking.files->len)
            refusal = pf_place(&how, &lacking);
    }
    return refusal;
}

/* A lock waits 2, 4, 6 and then 8 hours, on its first, second, third and later days. */
static bool has_waited(const pf_catalog *catalog, const pf_rule *rule, pf_id lock)
{
    double age_s = *catalog->now_s - pf_moment_seconds(pf_lock_at(catalog, lock)->created);
    double days = strcmp(rule->terms.activity, "Express") == 0 ? 0 : fmin(floor(age_s / DAY_S), 3);
    return *catalog->now_s - pf_lock_stuck_since(catalog, lock) > (days + 1) * 2 * HOUR_S;
}

static void requeue(pf_selector *selector, pf_id lock, pf_id replica)
{
    pf_catalog *catalog = selector->catalog;
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (!pf_rse_may(pf_rse_at(catalog, record->rse), PF_MAY_WRITE))
        return;
    pf_lock_at(catalog, lock)->was_repaired = true;
    pf_lock_set_state(catalog, lock, PF_LOCK_REPLICATING);
    if (!record->has_request)
        pf_request_for_rule(catalog, replica, pf_rule_at(catalog, pf_lock_at(catalog, lock)->rule),
                            true);
}

static pf_refusal repair_lock(pf_selector *selector, pf_id id, pf_id replica)
{
    pf_catalog *catalog = selector->catalog;
    const pf_rule *rule = pf_rule_at(catalog, id);
    pf_id lock = pf_lock_find(catalog, id, replica);
    pf_id file = pf_replica_at(catalog, replica)->file;
    if (pf_lock_count(catalog, id, file, false) >= rule->terms.copies) {
        pf_lock_release(catalog, id, replica, true);
    } else if (pf_replica_at(catalog, replica)->state == PF_REPLICA_AVAILABLE) {
        pf_lock_set_state(catalog, lock, PF_LOCK_OK);
    } else if (selector->sources && !pf_lock_at(catalog, lock)->was_repaired) {
        if (pf_has_source(catalog, selector->sources, file))
            requeue(selector, lock, replica);
    } else {
        pf_refusal refusal = rule->terms.grouping == PF_GROUP_NONE
                                 ? pf_place_elsewhere(selector, id, file)
                                 : PF_TOO_FEW_RSES;
        if (refusal != PF_TOO_FEW_RSES) {
            if (!refusal)
                pf_lock_release(catalog, id, replica, true);
            return refusal;
        }
        if (has_waited(catalog, rule, lock))
            requeue(selector, lock, replica);
    }
    return PF_ACCEPTED;
}

static pf_refusal repair_locks(pf_selector *selector, pf_id id)
{
    const pf_catalog *catalog = selector->catalog;
    const GArray *replicas = pf_rule_at(catalog, id)->replicas;
    g_autoptr(GArray) stuck = pf_ids_new();
    for (guint i = 0; i < replicas->len; i++)
        if (pf_lock_at(catalog, pf_lock_find(catalog, id, PF_ID_AT(replicas, i)))->state ==
            PF_LOCK_STUCK)
            pf_ids_add(stuck, PF_ID_AT(replicas, i));
    pf_refusal refusal = PF_ACCEPTED;
    for (guint i = 0; !refusal && i < stuck->len; i++)
        refusal = repair_lock(selector, id, PF_ID_AT(stuck, i));
    return refusal;
}

void pf_rule_repair(pf_catalog *catalog, pf_id rule)
{
    pf_rule *record = pf_rule_at(catalog, rule);
    if (isnan(record->first_repair_s))
        record->first_repair_s = *catalog->now_s;
    if (*catalog->now_s - record->first_repair_s > SUSPEND_AFTER_S) {
        pf_rule_set_state(catalog, rule, PF_RULE_SUSPENDED);
        return;
    }
    g_auto(pf_selector) selector = {0};
    pf_refusal refusal = pf_selector_open(&selector, catalog, &record->terms);
    if (!refusal)
        refusal = complete_locks(&selector, rule);
    if (!refusal)
        refusal = repair_locks(&selector, rule);
    record->was_refused = refusal != PF_ACCEPTED;
    if (refusal || record->locks[PF_LOCK_STUCK]) {
        pf_rule_set_stuck(catalog, rule, refusal ? pf_refusal_text(refusal) : record->error);
        return;
    }
    record->first_repair_s = NAN;
    pf_rule_set_state(catalog, rule,
                      record->locks[PF_LOCK_REPLICATING] ? PF_RULE_REPLICATING : PF_RULE_OK);
}
