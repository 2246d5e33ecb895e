#include "daemons/idle_keys.h"

#include "base/note.h"
#include "catalog/eviction.h"
#include "catalog/rse.h"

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

static void note_idle(const pf_rse *rse, const char *key, const char *reason, pf_error *err)
{
    pf_note(err, PF_NOTE_UNUSED_KEY, "rses.%s.%s: had no effect, since %s", rse->name, key, reason);
}

static void report_space(const pf_rse *rse, bool has_ordinary_rules, pf_error *err)
{
    /* Where it overflowed, the reaper's note says more. */
    if (rse->eviction != &pf_evict_by_tombstone && !rse->evictions && !rse->overflows)
        note_idle(rse, "eviction", "nothing was deleted there to make room", err);
    if (rse->min_free_bytes && rse->capacity_bytes == INT64_MAX)
        note_idle(rse, "min_free", "the element has no capacity", err);
    else if (rse->min_free_bytes && !rse->evictions && !rse->overflows)
        note_idle(rse, "min_free",
                  pf_rse_shortage(rse) ? "less is free there, but nothing could be deleted"
                                       : "nothing had to be deleted there to keep it free",
                  err);
    if (rse->max_space_bytes != INT64_MAX && !has_ordinary_rules)
        note_idle(rse, "max_space",
                  "it binds only the rules of ordinary accounts, and there were none", err);
}

static void report_attributes(const pf_rse *rse, pf_error *err)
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
            note_idle(rse, key, "Rucio reads it as a plain number, without a unit", err);
        else if ((g_strv_contains(flags, name) && number != 0 && !pf_rse_is(rse, name)) ||
                 (g_strv_contains(rights, name) && isnan(number)))
            note_idle(rse, key, "it is neither true nor false", err);
        else if (strstr(name, "hop") &&
                 (g_strv_contains(numbers, name) || g_strv_contains(flags, name)) &&
                 !is_relay(rse) && (number != 0 || g_strv_contains(numbers, name)))
            note_idle(rse, key, "only a disk that is available_for_multihop relays files", err);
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

void pf_idle_keys_report(const pf_grid *grid, pf_error *err)
{
    const pf_catalog *catalog = grid->catalog;
    bool has_ordinary_rules = false;
    for (pf_id id = 0; id < catalog->accounts->len; id++) {
        const pf_account *account = pf_account_at(catalog, id);
        has_ordinary_rules =
            has_ordinary_rules || (account->has_sought_rules && !account->is_admin);
        report_quotas(catalog, account, err);
    }
    for (pf_id id = 1; id <= catalog->listed_rses; id++) {
        report_space(pf_rse_at(catalog, id), has_ordinary_rules, err);
        report_attributes(pf_rse_at(catalog, id), err);
    }
}
