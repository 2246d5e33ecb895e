#include "catalog/account.h"

pf_id pf_catalog_add_account(pf_catalog *catalog, const char *name)
{
    size_t slots = catalog->listed_rses + 1;
    pf_account *account = g_new(pf_account, 1);
    *account = (pf_account){.name = name,
                            .quota_bytes = g_new0(double, slots),
                            .locked_bytes = g_new0(uint64_t, slots),
                            .counted_bytes = g_new0(double, slots),
                            .global_quotas = g_array_new(FALSE, FALSE, sizeof(pf_global_quota))};
    g_ptr_array_add(catalog->accounts, account);
    return catalog->accounts->len - 1;
}

pf_id pf_catalog_find_account(const pf_catalog *catalog, const char *name)
{
    pf_id id = catalog->accounts->len - 1;
    while (id && g_strcmp0(pf_account_at(catalog, id)->name, name) != 0)
        id--;
    return id;
}

void pf_account_set_quota(pf_account *account, const pf_rse_set *rses, double bytes, bool is_global)
{
    if (!is_global) {
        for (size_t i = 0; i < rses->ids->len; i++)
            account->quota_bytes[PF_ID_AT(rses->ids, i)] = bytes;
        return;
    }
    GArray *quotas = account->global_quotas;
    guint index = 0;
    while (index < quotas->len && g_array_index(quotas, pf_global_quota, index).rses != rses)
        index++;
    g_array_set_size(quotas, MAX(quotas->len, index + 1));
    g_array_index(quotas, pf_global_quota, index) = (pf_global_quota){rses, bytes};
}

double pf_account_global_room(const pf_account *account, const pf_global_quota *quota)
{
    double room = quota->bytes;
    for (size_t i = 0; i < quota->rses->ids->len; i++)
        room -= account->counted_bytes[PF_ID_AT(quota->rses->ids, i)];
    return room;
}

void pf_catalog_note_usage(pf_catalog *catalog)
{
    if (catalog->usage_has_changed)
        return;
    catalog->usage_has_changed = true;
    pf_catalog_announce(catalog, PF_USAGE_CHANGED, PF_NONE);
}

void pf_catalog_count_usage(pf_catalog *catalog)
{
    catalog->usage_has_changed = false;
    for (pf_id id = 0; id < catalog->accounts->len; id++) {
        pf_account *account = pf_account_at(catalog, id);
        for (pf_id rse = 1; !account->is_admin && rse <= catalog->listed_rses; rse++)
            account->counted_bytes[rse] = (double)account->locked_bytes[rse];
    }
    for (pf_id id = 1; id <= catalog->listed_rses; id++)
        pf_rse_at(catalog, id)->counted_bytes = pf_rse_at(catalog, id)->registered_bytes;
}
