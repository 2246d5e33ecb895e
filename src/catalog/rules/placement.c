#include "catalog/rules/placement.h"

#include "catalog/replica.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/request.h"

/* Later datasets must see the replicas that earlier ones made, so changes are made at once and
 * undone on a refusal. Requests wait for the end. */
typedef struct change {
    pf_id replica;
    pf_moment tombstone;
    pf_replica_state state; /* GONE if it is new */
} change;

typedef struct placer {
    const pf_placement *how;
    pf_catalog *catalog;
    const pf_rule *rule;
    GArray *changes;
    GArray *followed; /* the elements of the sibling's locks */
} placer;

bool pf_has_source(const pf_catalog *catalog, const pf_rse_set *sources, pf_id file)
{
    PF_EACH_REPLICA (id, catalog, file) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE && replica->rse <= catalog->listed_rses &&
            (!sources || sources->contains[replica->rse]))
            return true;
    }
    return false;
}

static void lock_at(const placer *self, pf_id file, pf_id rse)
{
    pf_catalog *catalog = self->catalog;
    pf_id replica = pf_replica_find(catalog, file, rse);
    if (replica && pf_lock_find(catalog, self->how->rule, replica))
        return;
    change before = {replica, PF_NEVER, PF_REPLICA_GONE};
    if (replica)
        before = (change){replica, pf_tombstone(pf_replica_at(catalog, replica)),
                          pf_replica_at(catalog, replica)->state};
    else
        before.replica = pf_replica_add(catalog, file, rse, PF_FROM_RULE);
    g_array_append_val(self->changes, before);

    const pf_rse_set *sources = self->how->selector->sources;
    pf_replica_state state = before.state;
    /* Nothing is deleted on an element that is down, so the rule gets the data back. */
    if (state == PF_REPLICA_BEING_DELETED && pf_replica_at(catalog, replica)->takes_space &&
        catalog->is_down && catalog->is_down(catalog->storages, rse))
        state = PF_REPLICA_AVAILABLE;
    if (state != PF_REPLICA_AVAILABLE && state != PF_REPLICA_COPYING)
        state = !sources || pf_has_source(catalog, sources, file) ? PF_REPLICA_COPYING
                                                                  : PF_REPLICA_UNAVAILABLE;
    pf_lock_add(catalog, self->how->rule, before.replica,
                state == PF_REPLICA_AVAILABLE ? PF_LOCK_OK
                : state == PF_REPLICA_COPYING ? PF_LOCK_REPLICATING
                                              : PF_LOCK_STUCK);
    pf_replica_set(catalog, before.replica, state, PF_NEVER);
}

static void undo(const placer *self)
{
    for (guint i = self->changes->len; i-- > 0;) {
        const change *before = &g_array_index(self->changes, change, i);
        pf_lock_remove(self->catalog, self->how->rule, before->replica);
        if (before->state == PF_REPLICA_GONE)
            pf_replica_remove(self->catalog, before->replica);
        else
            pf_replica_set(self->catalog, before->replica, before->state, before->tombstone);
    }
}

static void commit(const placer *self)
{
    for (guint i = 0; i < self->changes->len; i++) {
        const change *before = &g_array_index(self->changes, change, i);
        const pf_replica *record = pf_replica_at(self->catalog, before->replica);
        /* The reaper had got to it, so its data must be fetched again. */
        if (before->state == PF_REPLICA_BEING_DELETED && record->state != PF_REPLICA_AVAILABLE)
            pf_replica_erase(self->catalog, before->replica);
        if (record->state == PF_REPLICA_COPYING && !record->has_request)
            pf_request_for_rule(self->catalog, before->replica, self->rule, false);
    }
}

/* Tells the selector who holds the file already. Returns its size. */
static double survey(const placer *self, pf_id file, size_t index)
{
    double bytes = (double)pf_file_at(self->catalog, file)->bytes;
    bool is_new_rule = self->how->is_new_rule;
    /* Rucio's evaluator meets the holders file by file, and those that it has just chosen last. */
    int64_t sighting = ((int64_t)index + 1) * PF_MAX_RSES;
    PF_EACH_REPLICA (id, self->catalog, file) {
        const pf_replica *replica = pf_replica_at(self->catalog, id);
        pf_candidate *candidate = pf_selector_find(self->how->selector, replica->rse);
        if (!candidate)
            continue;
        if (replica->state == PF_REPLICA_BEING_DELETED) {
            candidate->is_excluded = candidate->is_excluded || !is_new_rule;
        } else if (is_new_rule || replica->state != PF_REPLICA_UNAVAILABLE) {
            if (!is_new_rule && !candidate->sighting)
                candidate->sighting = sighting--;
            candidate->held_bytes += bytes;
            candidate->is_preferred = !self->followed->len;
        }
    }
    return bytes;
}

static bool lacks_locks(const placer *self, pf_id file)
{
    return pf_lock_count(self->catalog, self->how->rule, file, true) < self->rule->terms.copies;
}

static pf_refusal place_unit(const placer *self, const pf_id *files, size_t count)
{
    pf_selector *selector = self->how->selector;
    double bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += survey(self, files[i], i);
    for (guint i = 0; i < self->followed->len; i++)
        if (pf_selector_find(selector, PF_ID_AT(self->followed, i)))
            pf_selector_find(selector, PF_ID_AT(self->followed, i))->is_preferred = true;
    bool by_holding = !self->followed->len &&
                      (self->how->is_new_rule || self->rule->terms.grouping != PF_GROUP_NONE);
    pf_refusal refusal = pf_selector_choose(selector, bytes, self->rule->terms.copies, by_holding);
    for (size_t i = 0; i < count; i++)
        for (guint copy = 0; copy < selector->chosen->len && lacks_locks(self, files[i]); copy++)
            lock_at(self, files[i], PF_ID_AT(selector->chosen, copy));
    return refusal;
}

static pf_refusal place_runs(const placer *self, const pf_file_runs *runs)
{
    const pf_id *files = (const void *)runs->files->data;
    pf_refusal refusal = PF_ACCEPTED;
    if (self->rule->terms.grouping == PF_GROUP_ALL)
        return place_unit(self, files, runs->files->len);
    if (self->rule->terms.grouping == PF_GROUP_NONE) {
        for (guint i = 0; !refusal && i < runs->files->len; i++)
            if (lacks_locks(self, files[i]))
                refusal = place_unit(self, &files[i], 1);
        return refusal;
    }
    for (guint run = 0, start = 0; !refusal && run < runs->ends->len;
         start = PF_ID_AT(runs->ends, run++))
        refusal = place_unit(self, files + start, PF_ID_AT(runs->ends, run) - start);
    return refusal;
}

static placer placer_new(const pf_placement *how)
{
    pf_catalog *catalog = how->selector->catalog;
    placer self = {how, catalog, pf_rule_at(catalog, how->rule),
                   g_array_new(FALSE, FALSE, sizeof(change)), pf_ids_new()};
    if (!how->sibling)
        return self;
    PF_EACH_REPLICA (replica, catalog, how->sibling)
        if (pf_lock_find(catalog, how->rule, replica))
            pf_ids_add(self.followed, pf_replica_at(catalog, replica)->rse);
    return self;
}

static pf_refusal conclude(const placer *self, pf_refusal refusal)
{
    if (refusal)
        undo(self);
    else
        commit(self);
    g_array_unref(self->changes);
    g_array_unref(self->followed);
    return refusal;
}

pf_refusal pf_place(const pf_placement *how, const pf_file_runs *runs)
{
    placer self = placer_new(how);
    return conclude(&self, place_runs(&self, runs));
}

pf_refusal pf_place_elsewhere(pf_selector *selector, pf_id rule, pf_id file)
{
    const pf_placement how = {.selector = selector, .rule = rule};
    placer self = placer_new(&how);
    double bytes = survey(&self, file, 0);
    PF_EACH_REPLICA (replica, self.catalog, file) {
        pf_candidate *candidate =
            pf_selector_find(selector, pf_replica_at(self.catalog, replica)->rse);
        if (candidate && pf_lock_find(self.catalog, rule, replica))
            candidate->is_excluded = true;
    }
    pf_refusal refusal = pf_selector_choose(selector, bytes, 1, false);
    if (!refusal)
        lock_at(&self, file, PF_ID_AT(selector->chosen, 0));
    return conclude(&self, refusal);
}

void pf_lock_release(pf_catalog *catalog, pf_id rule, pf_id replica, bool purge)
{
    const pf_replica *record = pf_replica_at(catalog, replica);
    pf_lock_remove(catalog, rule, replica);
    if (record->is_locked)
        return;
    if (record->state == PF_REPLICA_AVAILABLE) {
        pf_moment last_use = record->accessed ? record->accessed : record->created;
        pf_replica_set(catalog, replica, PF_REPLICA_AVAILABLE, purge ? PF_EPOCH : last_use);
        return;
    }
    if (record->has_request)
        pf_request_cancel(catalog, record->request);
    pf_replica_set(catalog, replica, PF_REPLICA_UNAVAILABLE, PF_EPOCH);
}
