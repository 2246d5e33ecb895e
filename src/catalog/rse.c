#include "catalog/rse.h"

#include "catalog/account.h"

#include <string.h>

const char *const pf_right_names[PF_RIGHTS] = {"availability_read", "availability_write",
                                               "availability_delete"};

pf_rse *pf_catalog_add_rse(pf_catalog *catalog, const char *name, const pf_attributes *attributes)
{
    if (pf_catalog_find_rse(catalog, name) || pf_rse_count(catalog) == PF_MAX_RSES)
        return NULL;
    pf_id id = pf_names_add(catalog->rse_names, name);
    pf_rse *rse = g_new(pf_rse, 1);
    *rse = (pf_rse){.id = id,
                    .name = pf_names_text(catalog->rse_names, id),
                    .attributes = *attributes,
                    .eviction = &pf_evict_by_tombstone,
                    .capacity_bytes = INT64_MAX,
                    .max_space_bytes = INT64_MAX};
    /* Listings of Rucio's storage elements mix its built-in properties with the attributes. */
    rse->requires_staging = pf_rse_is(rse, "staging_required");
    rse->is_tape = g_strcmp0(pf_rse_attribute(rse, "rse_type"), "TAPE") == 0;
    rse->is_greedy = pf_rse_is(rse, "greedyDeletion");
    for (int right = 0; right < PF_RIGHTS; right++)
        rse->denials[right] = rse->is_switched_off[right] =
            pf_rse_number(rse, pf_right_names[right], 1) == 0;
    g_ptr_array_add(catalog->rses, rse);
    return rse;
}

static void add_holder(pf_catalog *catalog, const char *key, pf_id rse)
{
    GArray *ids = g_hash_table_lookup(catalog->holders, key);
    if (!ids)
        g_hash_table_insert(catalog->holders, (char *)key, ids = pf_ids_new());
    if (!ids->len || PF_ID_AT(ids, ids->len - 1) != rse)
        pf_ids_add(ids, rse);
}

const GArray *pf_catalog_holders(const pf_catalog *catalog, const char *key)
{
    return g_hash_table_lookup(catalog->holders, key);
}

void pf_catalog_list_rses(pf_catalog *catalog)
{
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++) {
        const pf_rse *rse = pf_rse_at(catalog, id);
        add_holder(catalog, rse->name, id);
        for (size_t i = 0; i < rse->attributes.count; i++)
            add_holder(catalog, rse->attributes.items[i].key, id);
    }
    catalog->listed_rses = pf_rse_count(catalog);
    pf_account_at(catalog, pf_catalog_add_account(catalog, "root"))->is_admin = true;
}

pf_rse *pf_catalog_find_rse(const pf_catalog *catalog, const char *name)
{
    return pf_rse_at(catalog, pf_names_find(catalog->rse_names, name));
}

const char *pf_rse_attribute(const pf_rse *rse, const char *key)
{
    const char *value = pf_attributes_find(&rse->attributes, key);
    return !value && strcmp(key, rse->name) == 0 ? "true" : value;
}

bool pf_rse_is(const pf_rse *rse, const char *key)
{
    const char *value = pf_rse_attribute(rse, key);
    return value && g_ascii_strcasecmp(value, "true") == 0;
}

double pf_rse_number(const pf_rse *rse, const char *key, double fallback)
{
    const char *value = pf_rse_attribute(rse, key);
    double number = 0;
    if (value &&
        (g_ascii_strcasecmp(value, "true") == 0 || g_ascii_strcasecmp(value, "false") == 0))
        return pf_rse_is(rse, key);
    return value && pf_python_number(&number, value) ? number : fallback;
}

bool pf_python_number(double *out, const char *text)
{
    g_autofree char *plain = g_strdup(text);
    char *write = plain;
    /* An underscore may stand between two digits. */
    for (const char *read = text; *read; read++)
        if (*read != '_' || read == text || !g_ascii_isdigit(read[-1]) || !g_ascii_isdigit(read[1]))
            *write++ = *read;
    *write = '\0';
    char *end = NULL;
    *out = g_ascii_strtod(g_strstrip(plain), &end);
    return end != plain && !*end && !strpbrk(plain, "xX(");
}

static void announce_rights(pf_catalog *catalog, const pf_rse *rse)
{
    catalog->rse_version++;
    pf_catalog_announce(catalog, PF_RSE_RIGHTS_CHANGED, rse->id);
    pf_catalog_announce(catalog, PF_RSE_NEEDS_REAPER, rse->id);
}

void pf_rse_deny(pf_catalog *catalog, pf_rse *rse, pf_right right)
{
    rse->denials[right]++;
    announce_rights(catalog, rse);
}

void pf_rse_allow(pf_catalog *catalog, pf_rse *rse, pf_right right)
{
    rse->denials[right] -= rse->denials[right] > 0;
    announce_rights(catalog, rse);
}

void pf_rse_switch(pf_catalog *catalog, pf_rse *rse, pf_right right, bool is_on)
{
    if (rse->is_switched_off[right] != is_on)
        return;
    rse->is_switched_off[right] = !is_on;
    (is_on ? pf_rse_allow : pf_rse_deny)(catalog, rse, right);
}

int64_t pf_rse_shortage(const pf_rse *rse)
{
    return MAX(rse->min_free_bytes - (rse->capacity_bytes - rse->used_bytes), 0);
}

static pf_blockage blockage_of(const pf_rse *rse)
{
    if (!pf_rse_may(rse, PF_MAY_DELETE))
        return PF_DELETION_OFF;
    if (!pf_evictor_has_victim(rse->reaping) && !rse->ripening.count)
        return PF_NOTHING_DELETABLE;
    return rse->is_greedy || pf_rse_shortage(rse) ? PF_NOT_BLOCKED : PF_ABOVE_WATERMARK;
}

bool pf_rse_admits(pf_rse *rse, int64_t bytes)
{
    if (bytes <= rse->capacity_bytes - rse->used_bytes)
        return true;
    pf_blockage blockage = rse->used_bytes > rse->untracked_bytes + rse->incoming_bytes
                               ? blockage_of(rse)
                               : PF_NOT_BLOCKED;
    rse->overflows += blockage != PF_NOT_BLOCKED;
    rse->blockage = MAX(rse->blockage, blockage);
    return false;
}

bool pf_rse_expect(pf_catalog *catalog, pf_rse *rse, int64_t bytes)
{
    if (!pf_rse_admits(rse, bytes))
        return false;
    rse->used_bytes += bytes;
    rse->incoming_bytes += bytes;
    if (pf_rse_shortage(rse))
        pf_catalog_announce(catalog, PF_RSE_NEEDS_REAPER, rse->id);
    return true;
}

void pf_rse_stop_expecting(pf_rse *rse, int64_t bytes, bool stays)
{
    rse->incoming_bytes -= bytes;
    if (stays)
        rse->untracked_bytes += bytes;
    else
        rse->used_bytes -= bytes;
}
