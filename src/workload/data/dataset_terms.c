#include "workload/data/dataset_terms.h"

#include "catalog/account.h"
#include "catalog/content.h"
#include "catalog/did.h"

#include <math.h>

pf_did pf_dataset_add(pf_catalog *catalog, const pf_dataset_config *config, const char *name,
                      int64_t *numbered)
{
    pf_collection_terms terms = {.name = name,
                                 .lifetime_s = config->lifetime_s,
                                 .account = pf_catalog_find_account(catalog, config->account.text),
                                 .metadata = &config->metadata};
    pf_did dataset = PF_NONE;
    if (name && pf_collection_add(catalog, &terms, &dataset))
        return PF_NONE;
    while (!dataset) {
        g_autofree char *next =
            g_strdup_printf("%s.%" G_GINT64_FORMAT, config->prefix.text, ++*numbered);
        terms.name = next;
        pf_collection_add(catalog, &terms, &dataset);
    }
    if (config->container.text) {
        pf_did container = pf_did_find(catalog, config->container.text);
        pf_collection_add(catalog,
                          &(pf_collection_terms){.name = config->container.text,
                                                 .is_container = true,
                                                 .lifetime_s = INFINITY,
                                                 .account = terms.account},
                          &container);
        catalog->datasets_left_loose +=
            pf_did_attach(catalog, container, &dataset, 1) != PF_ACCEPTED;
    }
    return dataset;
}

void pf_dataset_add_rules(const pf_workload *workload, const pf_dataset_config *config,
                          pf_did dataset)
{
    for (size_t i = 0; i < config->rules.count; i++) {
        pf_rule_terms terms =
            pf_rule_terms_from(workload->grid->catalog, config->rules.items[i].values);
        pf_ledger_add_rule(workload->services->rucio->ledger, dataset, &terms);
    }
}

void pf_dataset_keep_on(const pf_workload *workload, const pf_dataset_config *config,
                        pf_did dataset, const pf_rse *rse)
{
    pf_rule_terms terms = {
        .expression = rse->name,
        .activity = "User Subscriptions",
        .copies = 1,
        .account = pf_catalog_find_account(workload->grid->catalog, config->account.text),
        .lifetime_s = INFINITY,
        .priority = 3};
    pf_ledger_add_rule(workload->services->rucio->ledger, dataset, &terms);
}
