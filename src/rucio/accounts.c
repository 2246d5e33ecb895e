#include "rucio/accounts.h"

#include "catalog/account.h"
#include "catalog/expression.h"

#include <string.h>

static const pf_option quota_options[] = {PF_QUOTA_KEYS, {0}};
static const pf_table quota_table = {.options = quota_options, .size = sizeof(pf_quota_config)};

static const pf_option account_options[] = {
    {PF_KEY(pf_account_config, name, PF_OPT_TEXT), .required = true, .help = "The account's name."},
    {PF_KEY(pf_account_config, vo, PF_OPT_TEXT), .needs = "/fts",
     .help = "Its virtual organisation, for FTS's shares."},
    {PF_KEY(pf_account_config, admin, PF_OPT_FLAG), .fallback = "false",
     .help = "An administrator needs no quota, and may use restricted elements."},
    {PF_KEY(pf_account_config, quotas, PF_OPT_LIST), .table = &quota_table,
     .help = "Where it has none, it may lock nothing. A later entry wins."},
    {0}};

static void check_account(const pf_section *section, pf_error *err)
{
    const pf_account_config *config = section->values;
    if (strcmp(config->name.text, "root") == 0)
        pf_fail(err, "%s: \"root\" is the built-in administrator; choose another name",
                config->name.where);
}

const pf_table pf_account_table = {
    .options = account_options, .size = sizeof(pf_account_config), .check = check_account};

void pf_quota_apply(pf_catalog *catalog, pf_id account, const pf_quota_config *quota)
{
    pf_account_set_quota(pf_account_at(catalog, account),
                         pf_expression_resolve(catalog, quota->rse_expression.text), quota->bytes,
                         quota->global);
}

void pf_accounts_add(pf_catalog *catalog, const pf_sections *configs)
{
    for (size_t i = 0; i < configs->count; i++) {
        const pf_account_config *config = configs->items[i].values;
        pf_id id = pf_catalog_add_account(catalog, config->name.text);
        pf_account_at(catalog, id)->vo = config->vo.text;
        pf_account_at(catalog, id)->is_admin = config->admin;
        for (size_t quota = 0; quota < config->quotas.count; quota++)
            pf_quota_apply(catalog, id, config->quotas.items[quota].values);
    }
}
