#include "simulation/doubts.h"

#include "base/note.h"
#include "base/options/conditions.h"
#include "catalog/rse.h"
#include "compute/staging.h"

#include <math.h>
#include <string.h>

static bool is_relay(const pf_rse *rse)
{
    return pf_rse_is(rse, "available_for_multihop") && !pf_rse_needs_staging(rse);
}

bool pf_has_relay(const pf_catalog *catalog)
{
    for (pf_id id = 1; id <= catalog->listed_rses; id++)
        if (is_relay(pf_rse_at(catalog, id)))
            return true;
    return false;
}

static void note_idle(const pf_rse *rse, const char *key, const char *reason, pf_unused *unused)
{
    pf_unused_add(unused, reason, "rses.%s.%s", rse->name, key);
}

static bool has_evicted(const pf_rse *rse)
{
    for (const GSList *place = rse->evictors; place; place = place->next)
        if (((const pf_evictor *)place->data)->has_chosen)
            return true;
    return false;
}

static void report_space(const pf_rse *rse, bool is_window, bool has_ordinary_rules,
                         pf_unused *unused)
{
    /* Where it overflowed, the reaper's note says more. */
    if (rse->eviction != &pf_evict_by_tombstone && !has_evicted(rse) &&
        (is_window || !rse->overflows))
        note_idle(rse, "eviction",
                  is_window      ? "a carousel deletes each file of its window after use"
                  : rse->is_tape ? "neither its buffer nor the reaper had to make room"
                                 : "nothing was deleted there to make room",
                  unused);
    bool has_reaped = rse->reaping && rse->reaping->has_chosen;
    if (rse->min_free_bytes && rse->capacity_bytes == INT64_MAX)
        note_idle(rse, "min_free", "the element has no capacity", unused);
    else if (rse->min_free_bytes && !has_reaped && !rse->overflows && !is_window)
        note_idle(rse, "min_free",
                  pf_rse_shortage(rse) ? "less is free there, but the reaper could delete nothing"
                                       : "the reaper had to delete nothing there to keep it free",
                  unused);
    if (rse->max_space_bytes != INT64_MAX && !has_ordinary_rules)
        note_idle(rse, "max_space",
                  "it binds only the rules of ordinary accounts, and there were none", unused);
}

static void report_attributes(const pf_rse *rse, pf_unused *unused)
{
    static const char *const numbers[] = {"hop_penalty", "multihop_tombstone_delay",
                                          "tombstone_delay", "archive_timeout", NULL};
    static const char *const flags[] = {"available_for_multihop", "greedyDeletion",
                                        "restricted_read",        "restricted_write",
                                        "staging_required",       NULL};
    static const char *const rights[] = {"availability_read", "availability_write",
                                         "availability_delete", NULL};
    for (size_t i = 0; i < rse->attributes.count; i++) {
        const char *name = rse->attributes.items[i].key;
        g_autofree char *key = g_strconcat("attributes.", name, NULL);
        double number = pf_rse_number(rse, name, NAN);
        if (g_strv_contains(numbers, name) && isnan(number))
            note_idle(rse, key, "Rucio reads it as a plain number, without a unit", unused);
        else if ((g_strv_contains(flags, name) && number != 0 && !pf_rse_is(rse, name)) ||
                 (g_strv_contains(rights, name) && isnan(number)))
            note_idle(rse, key, "it is neither true nor false", unused);
        else if (strstr(name, "hop") &&
                 (g_strv_contains(numbers, name) || g_strv_contains(flags, name)) &&
                 !is_relay(rse) && (number != 0 || g_strv_contains(numbers, name)))
            note_idle(rse, key, "only a disk that is available_for_multihop relays files", unused);
    }
}

static void report_quotas(const pf_catalog *catalog, const pf_account *account, pf_error *err)
{
    bool has_quota = account->global_quotas->len > 0;
    for (pf_id id = 1; id <= catalog->listed_rses; id++)
        has_quota = has_quota || account->quota_bytes[id] > 0;
    if (has_quota && (account->is_admin || !account->has_sought_rules))
        pf_note(err, PF_NOTE_UNUSED_KEY, "the quotas of the account %s had no effect, since %s",
                account->name,
                account->is_admin ? "it is an administrator"
                                  : "no rule names it as its \"account\"");
}

void pf_idle_keys_report(const pf_services *services, pf_error *err)
{
    const pf_catalog *catalog = services->grid->catalog;
    bool has_ordinary_rules = false;
    for (pf_id id = 0; id < catalog->accounts->len; id++) {
        const pf_account *account = pf_account_at(catalog, id);
        has_ordinary_rules =
            has_ordinary_rules || (account->has_sought_rules && !account->is_admin);
        report_quotas(catalog, account, err);
    }
    g_autofree bool *is_window = g_new0(bool, catalog->listed_rses + 1);
    for (guint i = 0; i < services->compute->sites->len; i++) {
        const pf_site *site = services->compute->sites->pdata[i];
        if (site->staging == &pf_carousel_staging)
            is_window[site->storage->rse->id] = true;
    }
    pf_unused unused = {0};
    for (pf_id id = 1; id <= catalog->listed_rses; id++) {
        report_space(pf_rse_at(catalog, id), is_window[id], has_ordinary_rules, &unused);
        report_attributes(pf_rse_at(catalog, id), &unused);
        if (pf_rse_at(catalog, id)->eviction == &pf_evict_unpopular &&
            has_evicted(pf_rse_at(catalog, id)) && !services->compute->submitted)
            pf_note(err, PF_NOTE_MODEL_LIMIT, "%s",
                    "only jobs give files a popularity, and there were none, so the eviction "
                    "policy popularity took the newest replicas");
    }
    pf_unused_note(&unused, err);
}
