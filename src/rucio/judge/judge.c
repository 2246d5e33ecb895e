#include "rucio/judge/judge.h"

#include "catalog/account.h"
#include "catalog/rules/rule.h"
#include "rucio/judge/prospects.h"

#include <math.h>

/* Rucio repairs for ever a rule whose transfers always fail. A run without a duration must end, so
 * there a rule rests while no repair could help it, and the repairer gives up on the others once
 * nothing has come of it for twice the time to a suspension. */
#define PATIENCE_S (28 * 86400.0)

struct pf_judge {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_daemon abacus, injector, evaluator, repairer, cleaner, undertaker;
    double hope_s;   /* the latest progress, or planned change */
    double change_s; /* the latest change that may lift a refusal */
    uint32_t rules_seen;
    const pf_routing *routing;
    pf_prospects *prospects; /* NULL in a run with a duration */
    pf_id_queue resting;
};

static pf_catalog *catalog_of(void *judge)
{
    return ((pf_judge *)judge)->grid->catalog;
}

/* Rucio acts on what is strictly past. */
static double just_after(double time_s)
{
    return nextafter(time_s, INFINITY);
}

static double abacus_due(void *judge)
{
    return catalog_of(judge)->usage_has_changed ? 0 : INFINITY;
}

/* Whatever goes by the counters keeps the run going itself. */
static bool never(void *judge)
{
    (void)judge;
    return false;
}

static void count_usage(void *judge)
{
    pf_catalog_count_usage(catalog_of(judge));
}

static double injector_due(void *judge)
{
    return catalog_of(judge)->injections.count ? 0 : INFINITY;
}

static void inject(void *judge)
{
    pf_rules_inject_next(catalog_of(judge));
}

static double evaluator_due(void *judge)
{
    return catalog_of(judge)->evaluations.count ? 0 : INFINITY;
}

static bool has_rules(void *judge)
{
    return catalog_of(judge)->rules.live > 0;
}

static void evaluate(void *judge)
{
    pf_rules_evaluate_next(catalog_of(judge));
}

static double repairer_due(void *judge)
{
    const pf_judge *self = judge;
    double due_s = just_after(pf_heap_first_key(&self->grid->catalog->stuck_rules) +
                              self->config->repair_after_s);
    return isinf(self->grid->duration_s) && due_s > self->hope_s + PATIENCE_S ? INFINITY : due_s;
}

/* `since_s` is when the rule last changed. While the grid is busy, repairs go on as in Rucio. */
static bool is_hopeless(const pf_judge *self, pf_id id, double since_s)
{
    const pf_rule *rule = pf_rule_at(self->grid->catalog, id);
    if (!self->prospects || since_s < self->hope_s)
        return false;
    /* Quota follows a change only when the evaluator and the abacus have both come. */
    double lag_s = self->evaluator.pace->interval_s + self->abacus.pace->interval_s;
    if (rule->was_refused)
        return since_s > self->change_s + lag_s;
    return rule->locks[PF_LOCK_STUCK] && !pf_prospects_of_locks(self->grid, self->routing, id);
}

static void repair(void *judge)
{
    pf_judge *self = judge;
    pf_catalog *catalog = catalog_of(self);
    pf_id id = (pf_id)pf_heap_first_tie(&catalog->stuck_rules);
    if (!is_hopeless(self, id, pf_heap_first_key(&catalog->stuck_rules))) {
        pf_rule_repair(catalog, id);
        return;
    }
    /* Repairs that ask for transfers again, if in vain, put a suspension off. */
    if (!pf_rule_at(catalog, id)->was_refused)
        pf_rule_at(catalog, id)->first_repair_s = NAN;
    pf_rule_rest(catalog, id, true);
    pf_id_queue_push(&self->resting, id);
}

static bool expiries_matter(void *judge)
{
    return pf_prospects_of_expiry(((pf_judge *)judge)->prospects);
}

static void reconsider_expiries(void *judge, pf_id id)
{
    pf_daemon_poke(&((pf_judge *)judge)->cleaner, id);
    pf_daemon_poke(&((pf_judge *)judge)->undertaker, id);
}

static double cleaner_due(void *judge)
{
    return just_after(pf_heap_first_key(&catalog_of(judge)->expiring_rules));
}

bool pf_cleaner_take_rule(pf_catalog *catalog)
{
    bool is_due = pf_heap_first_key(&catalog->expiring_rules) < *catalog->now_s;
    if (is_due)
        pf_rule_expire(catalog, (pf_id)pf_heap_first_tie(&catalog->expiring_rules));
    return is_due;
}

static void clean(void *judge)
{
    pf_cleaner_take_rule(catalog_of(judge));
}

static double undertaker_due(void *judge)
{
    return just_after(pf_heap_first_key(&catalog_of(judge)->expiring_collections));
}

static void undertake(void *judge)
{
    pf_undertaker_take_chunk(catalog_of(judge));
}

static void end_rests(void *judge, pf_id id)
{
    pf_judge *self = judge;
    if (!self->resting.count)
        return;
    while (self->resting.count)
        pf_rule_rest(catalog_of(self), pf_id_queue_pop(&self->resting), false);
    pf_daemon_poke(&self->repairer, id);
}

static void on_change(void *judge, pf_id id)
{
    ((pf_judge *)judge)->change_s = *catalog_of(judge)->now_s;
    end_rests(judge, id);
}

void pf_judge_expect(pf_judge *judge, double time_s)
{
    if (time_s <= judge->hope_s || isinf(time_s))
        return;
    judge->hope_s = time_s;
    end_rests(judge, PF_NONE);
    if (judge->grid->catalog->stuck_rules.count)
        pf_daemon_poke(&judge->repairer, PF_NONE);
}

static void on_progress(void *judge, pf_id id)
{
    (void)id;
    pf_judge_expect(judge, *catalog_of(judge)->now_s);
}

static void on_rule_changed(void *judge, pf_id rule)
{
    pf_judge *self = judge;
    if (self->rules_seen != self->grid->catalog->rules_created)
        on_progress(self, rule);
    self->rules_seen = self->grid->catalog->rules_created;
    pf_daemon_poke(&self->injector, rule);
    pf_daemon_poke(&self->evaluator, rule);
    pf_daemon_poke(&self->repairer, rule);
    pf_daemon_poke(&self->cleaner, rule);
}

/* An intermediate copy is no progress: it can arrive again and again for a request that fails. */
static void on_arrival(void *judge, pf_id replica)
{
    if (pf_replica_at(catalog_of(judge), replica)->is_locked)
        on_progress(judge, replica);
}

/* Makes the timers keep the run going only while something can come of them. */
static void watch_prospects(pf_judge *self)
{
    self->prospects = pf_prospects_new(self->grid, reconsider_expiries, self);
    self->abacus.matters = never;
    self->evaluator.matters = has_rules;
    self->cleaner.matters = self->undertaker.matters = expiries_matter;
    const pf_event changes[] = {PF_RULE_LEAVING, PF_CONTENT_CHANGED, PF_RSE_RIGHTS_CHANGED,
                                PF_REPLICA_REAPING, PF_REPLICA_REGISTERED};
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
        pf_catalog_listen(catalog_of(self), changes[i], on_change, self);
    /* A new source, or space that a failed request gives back. */
    pf_catalog_listen(catalog_of(self), PF_REPLICA_ARRIVED, end_rests, self);
    pf_catalog_listen(catalog_of(self), PF_REPLICA_FAILED, end_rests, self);
}

pf_judge *pf_judge_new(const pf_rota *rota, const pf_rucio_config *config,
                       const pf_routing *routing)
{
    const pf_grid *grid = rota->grid;
    pf_judge *self = g_new(pf_judge, 1);
    *self = (pf_judge){
        .grid = grid,
        .config = config,
        .routing = routing,
        .abacus = PF_DAEMON(config, abacus, false, abacus_due, count_usage, self),
        .injector = PF_DAEMON(config, injector, false, injector_due, inject, self),
        .evaluator = PF_DAEMON(config, evaluator, false, evaluator_due, evaluate, self),
        .repairer = PF_DAEMON(config, repairer, false, repairer_due, repair, self),
        .cleaner = PF_DAEMON(config, cleaner, false, cleaner_due, clean, self),
        .undertaker = PF_DAEMON(config, undertaker, false, undertaker_due, undertake, self)};
    self->injector.makes_requests = self->evaluator.makes_requests = true;
    self->abacus.is_aside = self->repairer.is_aside = true;
    self->cleaner.is_aside = self->undertaker.is_aside = true;
    if (isinf(grid->duration_s))
        watch_prospects(self);
    pf_daemon *const daemons[] = {&self->abacus,   &self->cleaner,   &self->undertaker,
                                  &self->injector, &self->evaluator, &self->repairer};
    for (size_t i = 0; i < G_N_ELEMENTS(daemons); i++)
        pf_daemon_start(daemons[i], rota);
    pf_catalog *catalog = grid->catalog;
    pf_catalog_listen(catalog, PF_USAGE_CHANGED, pf_daemon_poke, &self->abacus);
    pf_catalog_listen(catalog, PF_CONTENT_CHANGED, pf_daemon_poke, &self->evaluator);
    pf_catalog_listen(catalog, PF_COLLECTION_EXPIRY_SET, pf_daemon_poke, &self->undertaker);
    pf_catalog_listen(catalog, PF_RULE_CHANGED, on_rule_changed, self);
    pf_catalog_listen(catalog, PF_RULE_LEAVING, on_rule_changed, self);
    pf_catalog_listen(catalog, PF_REPLICA_ARRIVED, on_arrival, self);
    pf_catalog_listen(catalog, PF_REPLICA_LOST, on_progress, self);
    return self;
}

void pf_judge_free(pf_judge *judge)
{
    pf_prospects_free(judge->prospects);
    pf_id_queue_clear(&judge->resting);
    g_free(judge);
}
