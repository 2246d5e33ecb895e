/* What the workloads that make datasets say about each: its name, its owner and its rules. */
#ifndef PF_WORKLOAD_DATA_DATASET_TERMS_H
#define PF_WORKLOAD_DATA_DATASET_TERMS_H

#include "rucio/judge/rule_config.h"
#include "workload/workload.h"

typedef struct pf_dataset_config {
    pf_setting prefix;
    pf_attributes metadata;
    pf_setting account;
    double lifetime_s;
    pf_setting container;
    pf_sections rules;
} pf_dataset_config;

#define PF_DATASET_KEY(name, config, field, option_type)                                           \
    .key = (name), .offset = offsetof(config, dataset.field), .type = (option_type)

/* For the table of a struct with a pf_dataset_config named `dataset`. */
#define PF_DATASET_KEYS(config)                                                                    \
    {PF_DATASET_KEY("prefix", config, prefix, PF_OPT_TEXT), .fallback = "data:dataset",            \
     .help = "Datasets are named PREFIX.1, PREFIX.2 and so on, skipping names that are taken."},   \
        {PF_DATASET_KEY("metadata", config, metadata, PF_OPT_ATTRIBUTES),                          \
         .help = "Of each dataset, for filters."},                                                 \
        {PF_DATASET_KEY("account", config, account, PF_OPT_TEXT), .names = PF_NAMES_ACCOUNT,       \
         .fallback = "root", .help = "Their owner."},                                              \
        {PF_DATASET_KEY("lifetime", config, lifetime_s, PF_OPT_QUANTITY), .unit = PF_UNIT_SECONDS, \
         .unlimited = true, .fallback = "unlimited",                                               \
         .help = "Until the undertaker deletes a dataset, and purges its rules."},                 \
        {PF_DATASET_KEY("container", config, container, PF_OPT_TEXT),                              \
         .help = "Each is attached to this, which is made if need be."},                           \
    {                                                                                              \
        PF_DATASET_KEY("rules", config, rules, PF_OPT_LIST),                                       \
            .table = &pf_rule_table,                                                               \
            .help = "Added to each dataset at its birth. Without a rule or a tombstone_delay, "    \
                    "its files are never deleted."                                                 \
    }

/* With a NULL `name`, it takes the next free number after *numbered. PF_NONE if `name` is taken. */
pf_did pf_dataset_add(pf_catalog *catalog, const pf_dataset_config *config, const char *name,
                      int64_t *numbered);
void pf_dataset_add_rules(const pf_workload *workload, const pf_dataset_config *config,
                          pf_did dataset);
/* Adds a rule of its owner for one copy there. */
void pf_dataset_keep_on(const pf_workload *workload, const pf_dataset_config *config,
                        pf_did dataset, const pf_rse *rse);

#endif
