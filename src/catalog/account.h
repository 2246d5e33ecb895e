/* Accounts and their quotas, which are charged for each lock. */
#ifndef PF_CATALOG_ACCOUNT_H
#define PF_CATALOG_ACCOUNT_H

#include "catalog/catalog.h"

/* It has no quota anywhere. Call after pf_catalog_list_rses. */
pf_id pf_catalog_add_account(pf_catalog *catalog, const char *name);
/* The administrator's id, 0, if `name` is NULL or unknown. */
pf_id pf_catalog_find_account(const pf_catalog *catalog, const char *name);

/* On each element of the set or, if `is_global`, on all of them together. */
void pf_account_set_quota(pf_account *account, const pf_rse_set *rses, double bytes,
                          bool is_global);
/* What a global quota has left. */
double pf_account_global_room(const pf_account *account, const pf_global_quota *quota);

void pf_catalog_note_usage(pf_catalog *catalog);
/* The abacus: brings the counters that quotas go by up to date. */
void pf_catalog_count_usage(pf_catalog *catalog);

#endif
