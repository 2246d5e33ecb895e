#include "rucio/judge/transmogrifier.h"

#include "base/note.h"
#include "catalog/family.h"
#include "catalog/rse.h"
#include "catalog/rules/selector.h"
#include "rucio/judge/collection_filter.h"
#include "rucio/judge/rule_config.h"

#include <math.h>

typedef struct subscribed_rule {
    pf_rule_config rule;
    bool split_rule;
    pf_setting chained_by;
} subscribed_rule;

typedef struct subscription_config {
    pf_setting name;
    int64_t policyid;
    pf_section filter;
    pf_sections rules;
} subscription_config;

typedef struct subscription {
    const subscription_config *config;
    pf_filter *filter;
    const char *where;
    bool has_matched;
} subscription;

struct pf_transmogrifier {
    pf_catalog *catalog;
    pf_ledger *ledger;
    GArray *subscriptions; /* by policyid */
    pf_id_queue fresh;     /* each collection, then its serial number */
    pf_daemon daemon;
};

static const pf_option rule_options[] = {
    PF_RULE_KEYS,
    {PF_KEY(subscribed_rule, split_rule, PF_OPT_FLAG), .fallback = "false",
     .help = "Chooses the elements at once, and makes a rule of one copy for each."},
    {PF_KEY(subscribed_rule, chained_by, PF_OPT_TEXT),
     .help = "An attribute, such as associated_site. For each element that the split rule before "
             "this one chose, its value narrows this rule's expression."},
    {0}};

static const pf_table rule_table = {.options = rule_options, .size = sizeof(subscribed_rule)};

static const pf_option subscription_options[] = {
    {PF_KEY(subscription_config, name, PF_OPT_TEXT), .required = true,
     .help = "Labels those of its rules that have no id."},
    {PF_KEY(subscription_config, policyid, PF_OPT_COUNT), .fallback = "3",
     .help = "Lower ones are served first."},
    {PF_KEY(subscription_config, filter, PF_OPT_SECTION), .table = &pf_filter_table,
     .fallback = "{}", .help = "Which new datasets and containers it is for."},
    {PF_KEY(subscription_config, rules, PF_OPT_LIST), .table = &rule_table, .required = true,
     .help = "What each of them gets."},
    {0}};

static void check_chains(const pf_section *section, pf_error *err)
{
    const pf_sections *rules = &((const subscription_config *)section->values)->rules;
    bool follows_split = false;
    for (size_t i = 0; i < rules->count; i++) {
        const subscribed_rule *rule = rules->items[i].values;
        if (rule->chained_by.text && !follows_split)
            pf_fail(err, "%s: no rule before this one is split; give that one \"split_rule\": true",
                    rule->chained_by.where);
        follows_split = follows_split || rule->split_rule;
    }
}

const pf_table pf_subscription_table = {
    .options = subscription_options, .size = sizeof(subscription_config), .check = check_chains};

/* Leaves the elements that it chose in `chosen`. */
static void add_split_rule(const pf_transmogrifier *self, pf_did did, pf_rule_terms terms,
                           GArray *chosen)
{
    g_auto(pf_selector) selector = {0};
    pf_refusal refusal = pf_selector_open(&selector, self->catalog, &terms);
    if (!refusal)
        refusal = pf_selector_choose(&selector, 0, terms.copies, false);
    if (refusal) {
        pf_ledger_note_refusal(self->ledger, pf_did_name(self->catalog, did, NULL), &terms,
                               refusal);
        return;
    }
    g_array_append_vals(chosen, selector.chosen->data, selector.chosen->len);
    terms.copies = 1;
    terms.weight = NULL;
    for (guint i = 0; i < selector.chosen->len; i++) {
        terms.expression = pf_rse_at(self->catalog, PF_ID_AT(selector.chosen, i))->name;
        pf_ledger_add_rule(self->ledger, did, &terms);
    }
}

static void add_chained_rules(const pf_transmogrifier *self, pf_did did,
                              const subscribed_rule *config, pf_rule_terms terms,
                              const GArray *chosen)
{
    for (guint i = 0; i < chosen->len; i++) {
        const char *partner = pf_rse_attribute(pf_rse_at(self->catalog, PF_ID_AT(chosen, i)),
                                               config->chained_by.text);
        g_autofree char *expression =
            g_strdup_printf("(%s)&(%s)", partner ? partner : "", config->rule.rse_expression.text);
        terms.expression = expression;
        pf_ledger_add_rule(self->ledger, did, &terms);
    }
}

static void apply(const pf_transmogrifier *self, const subscription_config *config, pf_did did)
{
    g_autoptr(GArray) chosen = pf_ids_new();
    for (size_t i = 0; i < config->rules.count; i++) {
        const subscribed_rule *rule = config->rules.items[i].values;
        pf_rule_terms terms = pf_rule_terms_from(self->catalog, &rule->rule);
        terms.label = terms.label ? terms.label : config->name.text;
        if (rule->chained_by.text) {
            add_chained_rules(self, did, rule, terms, chosen);
        } else if (rule->split_rule) {
            g_array_set_size(chosen, 0);
            add_split_rule(self, did, terms, chosen);
        } else {
            pf_ledger_add_rule(self->ledger, did, &terms);
        }
    }
}

static double due(void *transmogrifier)
{
    return ((pf_transmogrifier *)transmogrifier)->fresh.count ? 0 : INFINITY;
}

static void match_next(void *transmogrifier)
{
    pf_transmogrifier *self = transmogrifier;
    pf_did did = pf_id_queue_pop(&self->fresh);
    uint32_t serial = pf_id_queue_pop(&self->fresh);
    const pf_collection *collection = pf_collection_at(self->catalog, did);
    for (guint i = 0;
         collection->name && collection->serial == serial && i < self->subscriptions->len; i++) {
        subscription *next = &g_array_index(self->subscriptions, subscription, i);
        if (!pf_filter_accepts(next->filter, self->catalog, did))
            continue;
        next->has_matched = true;
        apply(self, next->config, did);
    }
}

static void on_collection(void *transmogrifier, pf_id did)
{
    pf_transmogrifier *self = transmogrifier;
    pf_id_queue_push(&self->fresh, did);
    pf_id_queue_push(&self->fresh, pf_collection_at(self->catalog, did)->serial);
    pf_daemon_poke(&self->daemon, did);
}

static int by_policy(const void *a, const void *b)
{
    int64_t first = ((const subscription *)a)->config->policyid;
    int64_t second = ((const subscription *)b)->config->policyid;
    return (first > second) - (first < second);
}

pf_transmogrifier *pf_transmogrifier_new(const pf_rota *rota, const pf_rucio_config *config,
                                         const pf_sections *subscriptions, pf_ledger *ledger)
{
    const pf_grid *grid = rota->grid;
    pf_transmogrifier *self = g_new(pf_transmogrifier, 1);
    *self = (pf_transmogrifier){
        .catalog = grid->catalog,
        .ledger = ledger,
        .subscriptions = g_array_new(FALSE, FALSE, sizeof(subscription)),
        .daemon = PF_DAEMON(config, transmogrifier, false, due, match_next, self)};
    for (size_t i = 0; i < subscriptions->count; i++) {
        const subscription_config *given = subscriptions->items[i].values;
        const subscription added = {given, pf_filter_new(&given->filter),
                                    subscriptions->items[i].where, false};
        g_array_append_val(self->subscriptions, added);
    }
    g_array_sort(self->subscriptions, by_policy);
    self->daemon.makes_requests = true;
    pf_daemon_start(&self->daemon, rota);
    if (subscriptions->count)
        pf_catalog_listen(grid->catalog, PF_COLLECTION_ADDED, on_collection, self);
    return self;
}

void pf_transmogrifier_free(pf_transmogrifier *transmogrifier)
{
    for (guint i = 0; i < transmogrifier->subscriptions->len; i++)
        pf_filter_free(g_array_index(transmogrifier->subscriptions, subscription, i).filter);
    g_array_unref(transmogrifier->subscriptions);
    pf_id_queue_clear(&transmogrifier->fresh);
    g_free(transmogrifier);
}

void pf_transmogrifier_report(const pf_transmogrifier *transmogrifier, pf_error *err)
{
    for (guint i = 0; i < transmogrifier->subscriptions->len; i++) {
        const subscription *next = &g_array_index(transmogrifier->subscriptions, subscription, i);
        pf_filter_note_doubts(next->filter, err);
        if (!next->has_matched)
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "%s: had no effect, since no dataset or container matched its filter",
                    next->where);
        for (size_t j = 0; j < next->config->rules.count; j++) {
            const subscribed_rule *rule = next->config->rules.items[j].values;
            if (rule->split_rule && rule->chained_by.text)
                pf_note(err, PF_NOTE_UNUSED_KEY, "%s.split_rule: has no effect beside chained_by",
                        next->config->rules.items[j].where);
        }
    }
}
