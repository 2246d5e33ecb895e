#include "rucio/judge/rule_config.h"

#include "catalog/account.h"
#include "catalog/expression.h"

const char *const pf_grouping_names[] = {
    [PF_GROUP_DATASET] = "DATASET", [PF_GROUP_ALL] = "ALL", [PF_GROUP_NONE] = "NONE", NULL};

static const pf_option rule_options[] = {PF_RULE_KEYS, {0}};

const pf_table pf_rule_table = {.options = rule_options, .size = sizeof(pf_rule_config)};

pf_rule_terms pf_rule_terms_from(pf_catalog *catalog, const pf_rule_config *config)
{
    const char *expression = config->rse_expression.text;
    return (pf_rule_terms){.label = config->id.text,
                           .expression = expression,
                           .source_expression = config->source_replica_expression.text,
                           .weight = config->weight.text,
                           .activity = config->activity.text,
                           .copies = config->copies == INT64_MAX
                                         ? pf_expression_resolve(catalog, expression)->ids->len
                                         : config->copies,
                           .account = pf_catalog_find_account(catalog, config->account.text),
                           .grouping = (pf_grouping)config->grouping,
                           .lifetime_s = config->lifetime_s,
                           .priority = (uint8_t)config->priority,
                           .is_locked = config->locked,
                           .purges_replicas = config->purge_replicas,
                           .is_asynchronous = config->asynchronous};
}
