#include "rucio/judge/prospects.h"

#include "catalog/did.h"
#include "catalog/expression.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/rule.h"
#include "storage/availability.h"

/* Which released replicas an element's reaper would take. */
typedef enum appetite { TAKES_NONE, TAKES_PURGED, TAKES_ALL } appetite;

struct pf_prospects {
    const pf_grid *grid;
    pf_listener changed;
    void *context;
    appetite *appetites; /* by element, as last seen */
    /* Rules whose expiry mattered when they last changed. One that still does is proof enough, so
     * most questions take one look. */
    pf_id_queue witnesses;
    GHashTable *is_witness;
    bool needs_search; /* others may have come to matter since */
    bool had_stuck;
};

static appetite appetite_of(const pf_grid *grid, pf_id id)
{
    const pf_storage *storage = pf_storages_at(grid->storages, id);
    if (!pf_rse_may(storage->rse, PF_MAY_DELETE) || pf_storage_is_down_for_ever(storage))
        return TAKES_NONE;
    return storage->rse->is_greedy || pf_rse_shortage(storage->rse) ? TAKES_ALL : TAKES_PURGED;
}

static bool expiry_matters(const pf_prospects *self, pf_id id)
{
    pf_catalog *catalog = self->grid->catalog;
    const pf_rule *rule = pf_rule_at(catalog, id);
    if (rule->state == PF_RULE_GONE || rule->is_leaving)
        return false;
    const pf_collection *collection =
        pf_did_is_file(rule->did) ? NULL : pf_collection_at(catalog, rule->did);
    bool goes_with_collection = collection && collection->expiry.position && !rule->terms.is_locked;
    bool loses_datasets =
        collection && collection->is_container && catalog->expiring_collections.count;
    if (!rule->expiry.position && !goes_with_collection && !loses_datasets)
        return false;
    if (rule->state != PF_RULE_OK ||
        (catalog->rules_stuck && !pf_account_at(catalog, rule->terms.account)->is_admin))
        return true;
    bool purges =
        rule->terms.purges_replicas || (goes_with_collection && collection->purges_replicas);
    const GArray *targets = pf_expression_resolve(catalog, rule->terms.expression)->ids;
    for (guint i = 0; i < targets->len; i++)
        if (appetite_of(self->grid, PF_ID_AT(targets, i)) >= (purges ? TAKES_PURGED : TAKES_ALL))
            return true;
    return false;
}

static void consider(pf_prospects *self, pf_id rule)
{
    if (expiry_matters(self, rule) && g_hash_table_add(self->is_witness, GUINT_TO_POINTER(rule)))
        pf_id_queue_push(&self->witnesses, rule);
}

bool pf_prospects_of_expiry(pf_prospects *prospects)
{
    for (pf_id rule; (rule = pf_id_queue_peek(&prospects->witnesses));) {
        if (expiry_matters(prospects, rule))
            return true;
        g_hash_table_remove(prospects->is_witness,
                            GUINT_TO_POINTER(pf_id_queue_pop(&prospects->witnesses)));
    }
    for (pf_id id = 1; prospects->needs_search && id <= prospects->grid->catalog->rules.last; id++)
        consider(prospects, id);
    prospects->needs_search = false;
    return prospects->witnesses.count > 0;
}

static void on_rule_changed(void *context, pf_id rule)
{
    pf_prospects *self = context;
    bool has_stuck = self->grid->catalog->rules_stuck > 0;
    self->needs_search = self->needs_search || (has_stuck && !self->had_stuck);
    self->had_stuck = has_stuck;
    consider(self, rule);
    self->changed(self->context, rule);
}

static void on_expiry_set(void *context, pf_id did)
{
    pf_prospects *self = context;
    const pf_catalog *catalog = self->grid->catalog;
    PF_EACH_RULE (rule, catalog, did)
        consider(self, rule);
    /* With the first, the rules of containers stand to lose datasets. */
    self->needs_search = self->needs_search || catalog->expiring_collections.count == 1;
    self->changed(self->context, did);
}

static void on_space_changed(void *context, pf_id rse)
{
    pf_prospects *self = context;
    if (rse > self->grid->catalog->listed_rses ||
        appetite_of(self->grid, rse) == self->appetites[rse])
        return;
    self->needs_search = self->needs_search || appetite_of(self->grid, rse) > self->appetites[rse];
    self->appetites[rse] = appetite_of(self->grid, rse);
    self->changed(self->context, rse);
}

pf_prospects *pf_prospects_new(const pf_grid *grid, pf_listener changed, void *context)
{
    pf_prospects *self = g_new(pf_prospects, 1);
    *self = (pf_prospects){.grid = grid,
                           .changed = changed,
                           .context = context,
                           .appetites = g_new0(appetite, grid->catalog->listed_rses + 1),
                           .is_witness = g_hash_table_new(NULL, NULL)};
    for (pf_id id = 1; id <= grid->catalog->listed_rses; id++)
        self->appetites[id] = appetite_of(grid, id);
    pf_catalog_listen(grid->catalog, PF_RULE_CHANGED, on_rule_changed, self);
    pf_catalog_listen(grid->catalog, PF_RULE_LEAVING, changed, context);
    pf_catalog_listen(grid->catalog, PF_COLLECTION_EXPIRY_SET, on_expiry_set, self);
    pf_catalog_listen(grid->catalog, PF_RSE_NEEDS_REAPER, on_space_changed, self);
    return self;
}

void pf_prospects_free(pf_prospects *prospects)
{
    if (!prospects)
        return;
    g_free(prospects->appetites);
    pf_id_queue_clear(&prospects->witnesses);
    g_hash_table_unref(prospects->is_witness);
    g_free(prospects);
}

static bool may_arrive(const pf_grid *grid, const pf_routing *routing, const pf_rule *rule,
                       pf_id file, pf_id id)
{
    pf_catalog *catalog = grid->catalog;
    const pf_rse *rse = pf_rse_at(catalog, id);
    const pf_request like = {.account = rule->terms.account,
                             .sources =
                                 pf_expression_resolve(catalog, rule->terms.source_expression)};
    bool may_fit = pf_file_at(catalog, file)->bytes <=
                   rse->capacity_bytes - rse->used_bytes + rse->incoming_bytes;
    return pf_rse_may(rse, PF_MAY_WRITE) &&
           (pf_present_replica(catalog, file, rse) ||
            (may_fit && pf_routing_may_deliver(routing, &like, file, id)));
}

bool pf_prospects_of_locks(const pf_grid *grid, const pf_routing *routing, pf_id rule)
{
    pf_catalog *catalog = grid->catalog;
    const pf_rule *record = pf_rule_at(catalog, rule);
    const GArray *targets = pf_expression_resolve(catalog, record->terms.expression)->ids;
    for (guint i = 0; i < record->replicas->len; i++) {
        pf_id id = PF_ID_AT(record->replicas, i);
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (pf_lock_at(catalog, pf_lock_find(catalog, rule, id))->state != PF_LOCK_STUCK)
            continue;
        if (replica->has_request ||
            may_arrive(grid, routing, record, replica->file, replica->rse) ||
            pf_lock_count(catalog, rule, replica->file, false) >= record->terms.copies)
            return true;
        for (guint j = 0; record->terms.grouping == PF_GROUP_NONE && j < targets->len; j++) {
            pf_id other = pf_replica_find(catalog, replica->file, PF_ID_AT(targets, j));
            if (!(other && pf_lock_find(catalog, rule, other)) &&
                may_arrive(grid, routing, record, replica->file, PF_ID_AT(targets, j)))
                return true;
        }
    }
    return false;
}
