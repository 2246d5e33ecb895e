#include "daemons/judge.h"

#include "catalog/account.h"
#include "catalog/rule.h"

#include <math.h>

/* Rucio repairs for ever a rule whose transfers always fail. A run without a duration must end, so
 * there the repairer rests once nothing has come of it for twice the time to a suspension. */
#define PATIENCE_S (28 * 86400.0)

struct pf_judge {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_daemon abacus, injector, evaluator, repairer, cleaner, undertaker;
    double hope_s; /* the latest progress, or planned change */
    uint32_t rules_seen;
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

static void repair(void *judge)
{
    pf_rule_repair(catalog_of(judge), (pf_id)pf_heap_first_tie(&catalog_of(judge)->stuck_rules));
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

void pf_judge_expect(pf_judge *judge, double time_s)
{
    if (time_s <= judge->hope_s || isinf(time_s))
        return;
    judge->hope_s = time_s;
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
    pf_daemon_poke(&self->repairer, rule);
    pf_daemon_poke(&self->cleaner, rule);
}

/* An intermediate copy is no progress: it can arrive again and again for a request that fails. */
static void on_arrival(void *judge, pf_id replica)
{
    if (pf_replica_at(catalog_of(judge), replica)->is_locked)
        on_progress(judge, replica);
}

pf_judge *pf_judge_new(const pf_grid *grid, const pf_rucio_config *config)
{
    pf_judge *self = g_new(pf_judge, 1);
    *self = (pf_judge){
        .grid = grid,
        .config = config,
        .abacus = PF_DAEMON(config, abacus, false, abacus_due, count_usage, self),
        .injector = PF_DAEMON(config, injector, false, injector_due, inject, self),
        .evaluator = PF_DAEMON(config, evaluator, false, evaluator_due, evaluate, self),
        .repairer = PF_DAEMON(config, repairer, false, repairer_due, repair, self),
        .cleaner = PF_DAEMON(config, cleaner, false, cleaner_due, clean, self),
        .undertaker = PF_DAEMON(config, undertaker, false, undertaker_due, undertake, self)};
    pf_daemon *const daemons[] = {&self->abacus,   &self->cleaner,   &self->undertaker,
                                  &self->injector, &self->evaluator, &self->repairer};
    for (size_t i = 0; i < G_N_ELEMENTS(daemons); i++)
        pf_daemon_start(daemons[i], grid->engine);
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
    g_free(judge);
}
