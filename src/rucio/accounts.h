/* The scenario's "accounts". */
#ifndef PF_RUCIO_ACCOUNTS_H
#define PF_RUCIO_ACCOUNTS_H

#include "catalog/catalog.h"

typedef struct pf_quota_config {
    pf_setting rse_expression;
    double bytes;
    bool global;
} pf_quota_config;

typedef struct pf_account_config {
    pf_setting name;
    pf_setting vo;
    bool admin;
    pf_sections quotas;
} pf_account_config;

/* For the table of a struct that starts with a pf_quota_config. */
#define PF_QUOTA_KEYS                                                                              \
    {PF_KEY(pf_quota_config, rse_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES,                 \
     .required = true, .help = "Where it applies."},                                               \
        {PF_QUANTITY("bytes", pf_quota_config, bytes, PF_UNIT_BYTES), .unlimited = true,           \
         .required = true, .help = "On each such element."},                                       \
    {                                                                                              \
        PF_KEY(pf_quota_config, global, PF_OPT_FLAG),                                              \
            .fallback = "false",                                                                   \
            .help = "If true, on all of them together, beside each one's own quota."               \
    }

extern const pf_table pf_account_table;

void pf_accounts_add(pf_catalog *catalog, const pf_sections *configs);
void pf_quota_apply(pf_catalog *catalog, pf_id account, const pf_quota_config *quota);

#endif
