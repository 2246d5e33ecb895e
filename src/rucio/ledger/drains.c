#include "rucio/ledger/drains.h"

#include "base/note.h"
#include "catalog/family.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/rule.h"
#include "rucio/figures.h"

#include <math.h>

typedef struct drain {
    bool has_begun;
    double began_s;
    double emptied_s;
} drain;

/* A rule, in a way that outlasts its id. */
typedef struct predecessor {
    pf_id rule;
    uint32_t serial;
} predecessor;

struct pf_drains {
    pf_catalog *catalog;
    pf_ledger *ledger;
    pf_risks *risks;
    drain *by_rse;
    GHashTable *predecessors; /* by the successor's serial number */
};

static void on_rule_changed(void *context, pf_id successor)
{
    pf_drains *drains = context;
    const pf_rule *rule = pf_rule_at(drains->catalog, successor);
    g_autofree predecessor *old = NULL;
    if (rule->state != PF_RULE_OK ||
        !g_hash_table_steal_extended(drains->predecessors, GUINT_TO_POINTER(rule->serial), NULL,
                                     (void **)&old))
        return;
    pf_rule *record = pf_rule_at(drains->catalog, old->rule);
    if (record->state == PF_RULE_GONE || record->serial != old->serial)
        return;
    record->end = PF_END_REPLACED;
    pf_rule_set_life(drains->catalog, old->rule, *drains->catalog->now_s, false);
}

static void on_reaping(void *context, pf_id replica)
{
    pf_drains *drains = context;
    const pf_rse *rse = pf_rse_at(drains->catalog, pf_replica_at(drains->catalog, replica)->rse);
    if (rse->replicas == 1 && rse->id <= drains->catalog->listed_rses)
        drains->by_rse[rse->id].emptied_s = *drains->catalog->now_s;
}

pf_drains *pf_drains_new(const pf_grid *grid, pf_ledger *ledger, pf_risks *risks)
{
    pf_drains *drains = g_new(pf_drains, 1);
    *drains =
        (pf_drains){grid->catalog, ledger, risks, g_new0(drain, grid->catalog->listed_rses + 1),
                    g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    pf_catalog_listen(grid->catalog, PF_RULE_CHANGED, on_rule_changed, drains);
    pf_catalog_listen(grid->catalog, PF_REPLICA_REAPING, on_reaping, drains);
    return drains;
}

void pf_drains_free(pf_drains *drains)
{
    g_free(drains->by_rse);
    g_hash_table_unref(drains->predecessors);
    g_free(drains);
}

static bool has_safe_copy(const pf_drains *drains, pf_id file)
{
    PF_EACH_REPLICA (id, drains->catalog, file) {
        const pf_replica *replica = pf_replica_at(drains->catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE &&
            replica->rse <= drains->catalog->listed_rses && !drains->by_rse[replica->rse].has_begun)
            return true;
    }
    return false;
}

/* Marks what nothing locks for deletion, and sets `is_moving` for the rules that lock the rest. */
static void survey(const pf_drains *drains, const pf_rse_set *rses, bool *is_moving)
{
    pf_catalog *catalog = drains->catalog;
    for (pf_id id = 1; id <= catalog->replicas.last; id++) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->state == PF_REPLICA_GONE || replica->rse > catalog->listed_rses ||
            !rses->contains[replica->rse])
            continue;
        if (replica->state == PF_REPLICA_AVAILABLE && !has_safe_copy(drains, replica->file))
            pf_risks_note_drain(drains->risks, replica->file, replica->rse);
        if (!replica->is_locked)
            pf_replica_set(catalog, id, replica->state, PF_EPOCH);
        PF_EACH_LOCK (lock, catalog, id)
            is_moving[pf_lock_at(catalog, lock)->rule] = true;
    }
}

static bool is_makeshift(const pf_catalog *catalog, pf_did did)
{
    pf_id file = pf_did_oldest_file(catalog, did);
    pf_did dataset = file ? pf_ties_of(catalog, file).dataset : PF_NONE;
    return dataset && pf_collection_at(catalog, dataset)->is_makeshift;
}

static void move_rule(pf_drains *drains, pf_id id, const char *refuge)
{
    pf_catalog *catalog = drains->catalog;
    const pf_rule *rule = pf_rule_at(catalog, id);
    /* The brackets make it another rule to Rucio, even without a refuge. */
    g_autofree char *expression = refuge
                                      ? g_strdup_printf("(%s)|(%s)", rule->terms.expression, refuge)
                                      : g_strdup_printf("(%s)", rule->terms.expression);
    pf_rule_terms terms = rule->terms;
    terms.expression = expression;
    terms.source_expression = NULL;
    terms.lifetime_s = fmax(rule->expires_s - *catalog->now_s, 0);
    terms.activity = "Data Rebalancing";
    terms.seeks_room = true;
    /* All that a dump has on an element is no unit that anybody would keep together. */
    if (terms.grouping == PF_GROUP_DATASET && is_makeshift(catalog, rule->did))
        terms.grouping = PF_GROUP_NONE;
    pf_id successor = pf_ledger_add_rule(drains->ledger, rule->did, &terms);
    if (!successor)
        return;
    g_hash_table_insert(drains->predecessors,
                        GUINT_TO_POINTER(pf_rule_at(catalog, successor)->serial),
                        g_memdup2(&(predecessor){id, rule->serial}, sizeof(predecessor)));
    on_rule_changed(drains, successor);
}

void pf_drains_begin(pf_drains *drains, const pf_rse_set *rses, const char *refuge)
{
    pf_catalog *catalog = drains->catalog;
    for (guint i = 0; i < rses->ids->len; i++) {
        pf_rse *rse = pf_rse_at(catalog, PF_ID_AT(rses->ids, i));
        drains->by_rse[rse->id] = (drain){true, *catalog->now_s, *catalog->now_s};
        rse->is_greedy = true;
        pf_rse_deny(catalog, rse, PF_MAY_WRITE);
    }
    pf_id last_rule = catalog->rules.last;
    g_autofree bool *is_moving = g_new0(bool, last_rule + 1);
    survey(drains, rses, is_moving);
    for (pf_id id = 1; id <= last_rule; id++)
        if (is_moving[id])
            move_rule(drains, id, refuge);
}

void pf_drains_report(const pf_drains *drains, pf_metrics *metrics, pf_error *err)
{
    for (pf_id id = 1; id <= drains->catalog->listed_rses; id++) {
        const pf_rse *rse = pf_rse_at(drains->catalog, id);
        const drain *of = &drains->by_rse[id];
        if (of->has_begun && rse->replicas)
            pf_note(err, PF_NOTE_WORK_UNFINISHED,
                    "%s is not empty after its drain: %u replicas are left", rse->name,
                    rse->replicas);
        else if (of->has_begun)
            pf_metrics_set_for(metrics, &pf_rucio_metrics.drain_emptied_s, rse->name,
                               of->emptied_s - of->began_s);
    }
}
