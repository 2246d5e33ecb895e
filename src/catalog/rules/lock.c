#include "catalog/rules/lock.h"

#include "catalog/account.h"
#include "catalog/rules/state.h"

#define POSITION_MASK ((1U << 29) - 1)

pf_id pf_lock_find(const pf_catalog *catalog, pf_id rule, pf_id replica)
{
    PF_EACH_LOCK (id, catalog, replica)
        if (pf_lock_at(catalog, id)->rule == rule)
            return id;
    return PF_NONE;
}

unsigned pf_lock_count(const pf_catalog *catalog, pf_id rule, pf_id file, bool with_stuck)
{
    unsigned count = 0;
    PF_EACH_REPLICA (replica, catalog, file) {
        pf_id lock = pf_lock_find(catalog, rule, replica);
        count += lock && (with_stuck || pf_lock_at(catalog, lock)->state != PF_LOCK_STUCK);
    }
    return count;
}

static void charge(pf_catalog *catalog, const pf_rule *rule, const pf_replica *replica, int sign)
{
    pf_account *account = pf_account_at(catalog, rule->terms.account);
    account->locked_bytes[replica->rse] +=
        (uint64_t)(sign * pf_file_at(catalog, replica->file)->bytes);
    if (!account->is_admin)
        pf_catalog_note_usage(catalog);
}

void pf_lock_add(pf_catalog *catalog, pf_id rule, pf_id replica, pf_lock_state state)
{
    pf_rule *owner = pf_rule_at(catalog, rule);
    pf_replica *held = pf_replica_at(catalog, replica);
    pf_id id = pf_pool_take(&catalog->locks);
    *pf_lock_at(catalog, id) = (pf_lock){.next = pf_first_lock(held),
                                         .rule = rule,
                                         .created = pf_moment_of(*catalog->now_s),
                                         .position = owner->replicas->len & POSITION_MASK,
                                         .state = PF_LOCK_OK};
    held->locks = id;
    held->is_locked = true;
    pf_ids_add(owner->replicas, replica);
    owner->locks[PF_LOCK_OK]++;
    pf_lock_set_state(catalog, id, state);
    charge(catalog, owner, held, 1);
}

void pf_lock_remove(pf_catalog *catalog, pf_id rule, pf_id replica)
{
    pf_rule *owner = pf_rule_at(catalog, rule);
    pf_replica *held = pf_replica_at(catalog, replica);
    pf_id *link = &held->locks;
    while (pf_lock_at(catalog, *link)->rule != rule)
        link = &pf_lock_at(catalog, *link)->next;
    pf_id id = *link;
    const pf_lock *lock = pf_lock_at(catalog, id);
    pf_lock_set_state(catalog, id, PF_LOCK_OK);
    owner->locks[PF_LOCK_OK]--;

    pf_id moved = PF_ID_AT(owner->replicas, owner->replicas->len - 1);
    pf_lock_at(catalog, pf_lock_find(catalog, rule, moved))->position = lock->position;
    g_array_remove_index_fast(owner->replicas, lock->position);
    *link = lock->next;
    held->is_locked = held->locks != PF_NONE; /* which as a tombstone is PF_NEVER */
    pf_pool_release(&catalog->locks, id);
    charge(catalog, owner, held, -1);
}

void pf_lock_set_state(pf_catalog *catalog, pf_id lock, pf_lock_state state)
{
    pf_lock *record = pf_lock_at(catalog, lock);
    if (record->state == state)
        return;
    if (record->state == PF_LOCK_STUCK)
        g_hash_table_remove(catalog->stuck_since, GUINT_TO_POINTER(lock));
    if (state == PF_LOCK_STUCK)
        g_hash_table_insert(catalog->stuck_since, GUINT_TO_POINTER(lock),
                            GUINT_TO_POINTER(pf_moment_of(*catalog->now_s)));
    pf_rule *rule = pf_rule_at(catalog, record->rule);
    rule->locks[record->state]--;
    rule->locks[state]++;
    record->state = state & 3U;
}

void pf_locks_follow(pf_catalog *catalog, pf_id replica, pf_lock_state state, const char *error)
{
    PF_EACH_LOCK (id, catalog, replica) {
        const pf_lock *lock = pf_lock_at(catalog, id);
        if (lock->state == state)
            continue;
        pf_lock_set_state(catalog, id, state);
        if (state == PF_LOCK_STUCK)
            pf_rule_set_stuck(catalog, lock->rule, error);
        else
            pf_rule_refresh(catalog, lock->rule);
    }
}

double pf_lock_stuck_since(const pf_catalog *catalog, pf_id lock)
{
    return pf_moment_seconds(
        GPOINTER_TO_UINT(g_hash_table_lookup(catalog->stuck_since, GUINT_TO_POINTER(lock))));
}
