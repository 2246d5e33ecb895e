#include "formats/listings/inventory.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMES = 20000, LONGEST_NAME = 200 };

static void free_rse(void *memory)
{
    pf_listed_rse *rse = memory;
    if (!rse)
        return;
    cJSON_Delete(rse->attributes);
    g_array_unref(rse->usages);
    g_free(rse->endpoint);
    g_free(rse);
}

pf_inventory *pf_inventory_new(pf_draft *draft)
{
    const pf_inventory inventory = {.draft = draft,
                                    .site_names = pf_names_new(),
                                    .rse_names = pf_names_new(),
                                    .retired_names = pf_names_new(),
                                    .sites = g_ptr_array_new_with_free_func(g_free),
                                    .rses = g_ptr_array_new_with_free_func(free_rse),
                                    .links = g_array_new(FALSE, FALSE, sizeof(pf_listed_link)),
                                    .distances =
                                        g_array_new(FALSE, FALSE, sizeof(pf_listed_distance)),
                                    .dumps = g_ptr_array_new_with_free_func(g_free)};
    g_ptr_array_add(inventory.sites, NULL);
    g_ptr_array_add(inventory.rses, NULL);
    return g_memdup2(&inventory, sizeof inventory);
}

void pf_inventory_free(pf_inventory *inventory)
{
    pf_names_free(inventory->site_names);
    pf_names_free(inventory->rse_names);
    pf_names_free(inventory->retired_names);
    g_ptr_array_unref(inventory->sites);
    g_ptr_array_unref(inventory->rses);
    g_array_unref(inventory->links);
    g_array_unref(inventory->distances);
    g_ptr_array_unref(inventory->dumps);
    g_free(inventory);
}

static pf_id add_name(pf_names *names, const char *name, const char *where, pf_error *err)
{
    if (!*name || strlen(name) > LONGEST_NAME || pf_has_control_character(name) ||
        !g_utf8_validate(name, -1, NULL))
        pf_fail(err, "%s: \"%.40s\" cannot be a name; give one of 1 to %d plain characters", where,
                name, LONGEST_NAME);
    else if (pf_names_count(names) == MOST_NAMES && !pf_names_find(names, name))
        pf_fail(err,
                "%s: there are over %d sites or storage elements, which is the limit; list fewer",
                where, MOST_NAMES);
    else
        return pf_names_add(names, name);
    return PF_NONE;
}

pf_id pf_inventory_add_site(pf_inventory *inventory, const char *name, const char *where,
                            pf_error *err)
{
    pf_id id = add_name(inventory->site_names, name, where, err);
    if (id == inventory->sites->len)
        g_ptr_array_add(
            inventory->sites,
            g_memdup2(&(pf_listed_site){.latitude = NAN, .longitude = NAN, .bandwidth = NAN},
                      sizeof(pf_listed_site)));
    return id;
}

pf_id pf_inventory_add_rse(pf_inventory *inventory, const char *name, const char *where,
                           pf_error *err)
{
    pf_id id = add_name(inventory->rse_names, name, where, err);
    if (id == inventory->rses->len) {
        const pf_listed_rse rse = {.capacity_bytes = NAN,
                                   .used_bytes = NAN,
                                   .min_free_bytes = NAN,
                                   .max_space_bytes = NAN,
                                   .site_bandwidth = NAN,
                                   .read_bandwidth = NAN,
                                   .write_bandwidth = NAN,
                                   .usages = g_array_new(FALSE, FALSE, sizeof(pf_listed_usage)),
                                   .attributes = cJSON_CreateObject()};
        g_ptr_array_add(inventory->rses, g_memdup2(&rse, sizeof rse));
    }
    return id;
}

/* The longest site that opens the name, before a _ or -. */
static pf_id site_by_prefix(GHashTable *sites, const char *rse)
{
    g_autofree char *name = g_ascii_strup(rse, -1);
    for (size_t length = strlen(name); length; length--) {
        if (!strchr("_-", name[length]))
            continue;
        name[length] = '\0';
        if (g_hash_table_contains(sites, name))
            return GPOINTER_TO_UINT(g_hash_table_lookup(sites, name));
    }
    return PF_NONE;
}

/* The caller frees it. */
static char *site_by_name(pf_draft *draft, const char *rse)
{
    const char *suffix = strrchr(rse, '_');
    if (pf_text_matches("(?i)^T\\d_.._.+_(disk|tape)_(test|temp)$", rse))
        suffix = g_strrstr_len(rse, suffix - rse, "_");
    /* CMS names an element after its site, such as T2_UK_London_IC, and only some have a suffix. */
    bool is_site = pf_text_matches("^T\\d_[A-Z]{2}_", rse) &&
                   !pf_text_matches("(?i)^T._.._.+_(disk|tape|mss|buffer|export|test|temp)$", rse);
    pf_draft_assume(draft,
                    is_site ? "An element that is named like a site of CMS is at that site."
                            : "An element is at a site named like it, up to the last _.",
                    rse);
    return g_strndup(rse,
                     !is_site && suffix && suffix > rse ? (size_t)(suffix - rse) : strlen(rse));
}

int pf_inventory_place_rses(pf_inventory *inventory, pf_error *err)
{
    g_autoptr(GHashTable) sites = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (pf_id id = 1; id < inventory->sites->len; id++)
        g_hash_table_insert(sites, g_ascii_strup(pf_names_text(inventory->site_names, id), -1),
                            GUINT_TO_POINTER(id));
    for (pf_id id = 1; id < inventory->rses->len; id++) {
        pf_listed_rse *rse = pf_inventory_rse(inventory, id);
        const char *name = pf_names_text(inventory->rse_names, id);
        if (!rse->site && (rse->site = site_by_prefix(sites, name)))
            pf_draft_assume(inventory->draft,
                            "An element is at the listed site that opens its name.", name);
        g_autofree char *stem = rse->site ? NULL : site_by_name(inventory->draft, name);
        if (stem && !(rse->site = pf_inventory_add_site(inventory, stem, name, err)))
            return -1;
        pf_listed_site *site = pf_inventory_site(inventory, rse->site);
        if (rse->site_bandwidth > 0)
            site->bandwidth = fmax(site->bandwidth, rse->site_bandwidth);
    }
    return 0;
}
