#include "formats/inventory/inventory.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMES = 20000, LONGEST_NAME = 200 };

static void free_rse(void *rse)
{
    if (rse)
        cJSON_Delete(((pf_listed_rse *)rse)->attributes);
    g_free(rse);
}

pf_inventory *pf_inventory_new(pf_draft *draft)
{
    const pf_inventory inventory = {.draft = draft,
                                    .site_names = pf_names_new(),
                                    .rse_names = pf_names_new(),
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
        g_ptr_array_add(inventory->sites,
                        g_memdup2(&(pf_listed_site){.latitude = NAN, .longitude = NAN},
                                  sizeof(pf_listed_site)));
    return id;
}

pf_id pf_inventory_add_rse(pf_inventory *inventory, const char *name, const char *where,
                           pf_error *err)
{
    pf_id id = add_name(inventory->rse_names, name, where, err);
    if (id == inventory->rses->len) {
        const pf_listed_rse rse = {
            .capacity_bytes = NAN, .used_bytes = NAN, .attributes = cJSON_CreateObject()};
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

int pf_inventory_place_rses(pf_inventory *inventory, pf_error *err)
{
    g_autoptr(GHashTable) sites = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (pf_id id = 1; id < inventory->sites->len; id++)
        g_hash_table_insert(sites, g_ascii_strup(pf_names_text(inventory->site_names, id), -1),
                            GUINT_TO_POINTER(id));
    for (pf_id id = 1; id < inventory->rses->len; id++) {
        pf_listed_rse *rse = pf_inventory_rse(inventory, id);
        const char *name = pf_names_text(inventory->rse_names, id), *suffix = strrchr(name, '_');
        if (rse->site)
            continue;
        rse->site = site_by_prefix(sites, name);
        pf_draft_assume(inventory->draft,
                        rse->site ? "An element is at the listed site that opens its name."
                                  : "An element is at a site named like it, up to the last _.",
                        name);
        g_autofree char *stem =
            g_strndup(name, suffix && suffix > name ? (size_t)(suffix - name) : strlen(name));
        if (!rse->site && !(rse->site = pf_inventory_add_site(inventory, stem, name, err)))
            return -1;
    }
    return 0;
}
