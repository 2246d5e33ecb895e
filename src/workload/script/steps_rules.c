#include "catalog/did.h"
#include "catalog/rules/rule.h"
#include "rucio/judge/rule_config.h"
#include "workload/script/steps.h"

#include <math.h>

typedef struct addition {
    pf_rule_config rule;
    pf_setting did;
} addition;

static const pf_option addition_options[] = {{PF_KEY(addition, did, PF_OPT_TEXT), .required = true,
                                              .help = "The file, dataset or container."},
                                             PF_RULE_KEYS,
                                             {0}};

static pf_refusal add_rule(pf_catalog *catalog, const pf_services *services, const void *options)
{
    const addition *config = options;
    pf_rule_terms terms = pf_rule_terms_from(catalog, &config->rule);
    pf_refusal refusal =
        pf_rule_add(catalog, pf_did_find(catalog, config->did.text), &terms, &(pf_id){0});
    if (!refusal || !services)
        return refusal;
    pf_ledger_note_refusal(services->rucio->ledger, config->did.text, &terms, refusal);
    return PF_ACCEPTED; /* the ledger reports it */
}

PF_STEP(add_rule, "Makes a replication rule.", addition, addition_options, add_rule);

typedef struct change {
    pf_setting id;
    double lifetime_s;
    pf_flag_change locked;
} change;

#define LABEL                                                                                      \
    {                                                                                              \
        PF_KEY(change, id, PF_OPT_TEXT), .required = true,                                         \
                                         .help = "It applies to every rule with this label."       \
    }

static GArray *labelled(const pf_catalog *catalog, const char *label)
{
    GArray *rules = pf_ids_new();
    for (pf_id id = 1; id <= catalog->rules.last; id++)
        if (g_strcmp0(pf_rule_at(catalog, id)->terms.label, label) == 0)
            pf_ids_add(rules, id);
    return rules;
}

static pf_refusal delete_rule(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    g_autoptr(GArray) rules = labelled(catalog, ((const change *)options)->id.text);
    for (guint i = 0; i < rules->len; i++)
        if (pf_rule_at(catalog, PF_ID_AT(rules, i))->terms.is_locked)
            return PF_UNSUPPORTED_OPERATION;
    for (guint i = 0; i < rules->len; i++)
        pf_rule_remove(catalog, PF_ID_AT(rules, i));
    return rules->len ? PF_ACCEPTED : PF_RULE_NOT_FOUND;
}

static const pf_option deletion_options[] = {LABEL, {0}};

PF_STEP(delete_rule, "Deletes rules at once, unless one of them is locked.", change,
        deletion_options, delete_rule);

static pf_refusal update_rule(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    const change *config = options;
    if (isnan(config->lifetime_s) && !config->locked.is_given)
        return PF_NOTHING_TO_CHANGE;
    g_autoptr(GArray) rules = labelled(catalog, config->id.text);
    for (guint i = 0; i < rules->len; i++) {
        pf_id id = PF_ID_AT(rules, i);
        const pf_rule *rule = pf_rule_at(catalog, id);
        bool has_lifetime = !isnan(config->lifetime_s);
        pf_rule_set_life(catalog, id,
                         has_lifetime ? *catalog->now_s + config->lifetime_s : rule->expires_s,
                         config->locked.is_given ? config->locked.value : rule->terms.is_locked);
    }
    return rules->len ? PF_ACCEPTED : PF_RULE_NOT_FOUND;
}

static const pf_option update_options[] = {
    LABEL,
    {PF_QUANTITY("lifetime", change, lifetime_s, PF_UNIT_SECONDS), .unlimited = true,
     .help = "The new lifetime, counted from now. If left out, it stays."},
    {PF_KEY(change, locked, PF_OPT_FLAG), .may_stay = true,
     .help = "Whether the rules are locked from now on. If left out, that stays."},
    {0}};

PF_STEP(update_rule, "Locks or unlocks rules, or gives them another lifetime.", change,
        update_options, update_rule);
