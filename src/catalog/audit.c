#include "catalog/catalog.h"

#include "catalog/rules/lock.h"

#include <string.h>

static void audit_space(const pf_catalog *catalog, pf_error *err)
{
    g_autofree int64_t *held = g_new0(int64_t, catalog->rses->len);
    for (pf_id id = 1; id <= catalog->replicas.last; id++) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->takes_space)
            held[replica->rse] += pf_file_at(catalog, replica->file)->bytes;
        else if (replica->state == PF_REPLICA_AVAILABLE)
            pf_fail_run(err, "audit: an available replica takes no space");
    }
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++) {
        const pf_rse *rse = pf_rse_at(catalog, id);
        if (rse->used_bytes != held[id] + rse->untracked_bytes + rse->incoming_bytes)
            pf_fail_run(err, "audit: the used space of %s is not the sum of its data", rse->name);
        if (rse->used_bytes > rse->capacity_bytes)
            pf_fail_run(err, "audit: %s holds more than its capacity", rse->name);
        for (const GSList *place = rse->evictors; place; place = place->next)
            if (((const pf_evictor *)place->data)->has_erred)
                pf_fail_run(err,
                            "the eviction policy %s named a file that it did not hold on %s; mend "
                            "the policy",
                            rse->eviction->table.name, rse->name);
    }
}

/* NULL if the lock and its replica agree. */
static const char *lock_fault(const pf_lock *lock, const pf_replica *replica)
{
    if (replica->state == PF_REPLICA_GONE || replica->state == PF_REPLICA_BEING_DELETED)
        return "a locked replica is deleted";
    if ((lock->state == PF_LOCK_OK) != (replica->state == PF_REPLICA_AVAILABLE))
        return "a lock is OK without its replica, or the reverse";
    return lock->state == PF_LOCK_REPLICATING && !replica->has_request
               ? "a lock waits for a request that is gone"
               : NULL;
}

/* Adds the rule's bytes to `usage`, which has a row for each account. */
static void audit_rule(const pf_catalog *catalog, pf_id id, uint64_t *usage, pf_error *err)
{
    const pf_rule *rule = pf_rule_at(catalog, id);
    uint32_t counts[PF_LOCK_STATES] = {0};
    for (guint i = 0; i < rule->replicas->len; i++) {
        const pf_replica *replica = pf_replica_at(catalog, PF_ID_AT(rule->replicas, i));
        pf_id lock = pf_lock_find(catalog, id, PF_ID_AT(rule->replicas, i));
        const char *fault =
            lock ? lock_fault(pf_lock_at(catalog, lock), replica) : "a rule has lost a lock";
        if (fault) {
            pf_fail_run(err, "audit: %s", fault);
            return;
        }
        counts[pf_lock_at(catalog, lock)->state]++;
        usage[rule->terms.account * (catalog->listed_rses + 1) + replica->rse] +=
            (uint64_t)pf_file_at(catalog, replica->file)->bytes;
    }
    if (memcmp(counts, rule->locks, sizeof counts) != 0 ||
        (rule->state == PF_RULE_OK && counts[PF_LOCK_OK] != rule->replicas->len))
        pf_fail_run(err, "audit: rule %u disagrees with its locks", rule->serial);
}

static void audit_rules(const pf_catalog *catalog, pf_error *err)
{
    size_t row = catalog->listed_rses + 1;
    g_autofree uint64_t *usage = g_new0(uint64_t, row * catalog->accounts->len + 1);
    size_t locks = 0;
    for (pf_id id = 1; id <= catalog->rules.last; id++) {
        if (pf_rule_at(catalog, id)->state != PF_RULE_GONE) {
            audit_rule(catalog, id, usage, err);
            locks += pf_rule_at(catalog, id)->replicas->len;
        }
    }
    if (locks != catalog->locks.live)
        pf_fail_run(err, "audit: a lock has no rule");

    for (size_t i = 0; i < row * catalog->accounts->len; i++)
        if (usage[i] != pf_account_at(catalog, (pf_id)(i / row))->locked_bytes[i % row])
            pf_fail_run(err, "audit: an account's usage is not the sum of its locks");
}

static void audit_requests(const pf_catalog *catalog, pf_error *err)
{
    int64_t open = 0;
    for (pf_id id = 1; id <= catalog->replicas.last; id++) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        open += replica->has_request;
        if (replica->has_request && pf_request_at(catalog, replica->request)->replica != id)
            pf_fail_run(err, "audit: a replica's request is for another");
    }
    const pf_request_counts *counts = &catalog->request_counts;
    if (counts->created != counts->done + counts->failed + counts->cancelled + open)
        pf_fail_run(err, "audit: a request was lost, or ended twice");
}

int pf_catalog_audit(const pf_catalog *catalog, pf_error *err)
{
    size_t before = err->count;
    audit_space(catalog, err);
    audit_rules(catalog, err);
    audit_requests(catalog, err);
    return pf_error_since(err, before);
}
