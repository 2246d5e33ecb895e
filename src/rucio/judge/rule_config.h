/* A rule as a scenario writes it: in a script, a subscription or a workload. The keys are Rucio's.
 */
#ifndef PF_RUCIO_JUDGE_RULE_CONFIG_H
#define PF_RUCIO_JUDGE_RULE_CONFIG_H

#include "catalog/catalog.h"

typedef struct pf_rule_config {
    pf_setting id;
    pf_setting rse_expression;
    int64_t copies;
    int grouping;
    pf_setting weight;
    double lifetime_s;
    bool locked;
    bool purge_replicas;
    bool asynchronous;
    pf_setting source_replica_expression;
    pf_setting activity;
    int64_t priority;
    pf_setting account;
} pf_rule_config;

extern const char *const pf_grouping_names[];

/* For the table of a struct that starts with a pf_rule_config. */
#define PF_RULE_KEYS                                                                               \
    {PF_KEY(pf_rule_config, rse_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES,                  \
     .required = true, .help = "Where the copies may lie."},                                       \
        {PF_KEY(pf_rule_config, copies, PF_OPT_COUNT), .unlimited = true, .max = PF_MAX_RSES,      \
         .fallback = "1", .help = "Of each file. \"*\" is one on every element that matches."},    \
        {PF_KEY(pf_rule_config, grouping, PF_OPT_CHOICE), .choices = pf_grouping_names,            \
         .fallback = "DATASET",                                                                    \
         .help = "What is placed together: each dataset, all of it, or each file alone."},         \
        {PF_KEY(pf_rule_config, weight, PF_OPT_TEXT),                                              \
         .help = "The attribute by which elements are drawn. One that lacks it is left out."},     \
        {PF_QUANTITY("lifetime", pf_rule_config, lifetime_s, PF_UNIT_SECONDS), .unlimited = true,  \
         .fallback = "unlimited", .help = "Until the cleaner deletes the rule."},                  \
        {PF_KEY(pf_rule_config, locked, PF_OPT_FLAG), .fallback = "false",                         \
         .help = "A locked rule neither expires nor can be deleted."},                             \
        {PF_KEY(pf_rule_config, purge_replicas, PF_OPT_FLAG), .fallback = "false",                 \
         .occasion = PF_ON_REAPING,                                                                \
         .help = "Whether replicas that it releases go at once, needed space or not."},            \
        {PF_KEY(pf_rule_config, asynchronous, PF_OPT_FLAG), .fallback = "false",                   \
         .help = "Whether the injector places it."},                                               \
        {PF_KEY(pf_rule_config, source_replica_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES,   \
         .help = "Where its transfers may read."},                                                 \
        {PF_KEY(pf_rule_config, activity, PF_OPT_TEXT), .fallback = "User Subscriptions",          \
         .help = "For the throttler's limits and FTS's shares."},                                  \
        {PF_KEY(pf_rule_config, priority, PF_OPT_COUNT),                                           \
         .positive = true,                                                                         \
         .max = 5,                                                                                 \
         .fallback = "3",                                                                          \
         .needs = "/fts",                                                                          \
         .help = "FTS serves the highest first."},                                                 \
        {PF_KEY(pf_rule_config, account, PF_OPT_TEXT), .names = PF_NAMES_ACCOUNT,                  \
         .fallback = "root", .help = "Whose quota pays. root has no limits."},                     \
    {                                                                                              \
        PF_KEY(pf_rule_config, id, PF_OPT_TEXT),                                                   \
            .help = "A label, for results and for later steps."                                    \
    }

extern const pf_table pf_rule_table;

pf_rule_terms pf_rule_terms_from(pf_catalog *catalog, const pf_rule_config *config);

#endif
