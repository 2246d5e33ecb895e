/* An inventory's scenario: its storage elements, their distances and their files. */
#include "base/note.h"
#include "base/text.h"
#include "formats/listings/inventory.h"

#include <math.h>
#include <string.h>

/* As an RSE expression can spell it. The caller frees it. */
static char *plain_name(const char *name)
{
    return g_strcanon(g_strdup(name), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-", '_');
}

static void give_each_site_a_disk(pf_inventory *inventory)
{
    for (pf_id site = 1; site < inventory->sites->len; site++) {
        g_autofree char *stem = plain_name(pf_names_text(inventory->site_names, site));
        g_autofree char *name = g_strdup_printf("%.150s_DISK", stem);
        g_autofree char *unique = pf_names_find(inventory->rse_names, name)
                                      ? g_strdup_printf("%s%u", name, site)
                                      : g_strdup(name);
        g_auto(pf_error) ignored = {0};
        pf_id id = pf_inventory_add_rse(inventory, unique, "", &ignored);
        pf_inventory_rse(inventory, id)->site = site;
        pf_inventory_rse(inventory, id)->kind = PF_KIND_DISK;
        pf_draft_assume(inventory->draft, "No input lists storage, so each site has one disk.",
                        unique);
    }
}

static void add_if_given(cJSON *item, const char *key, double value, pf_unit unit)
{
    if (value > 0)
        pf_draft_add(item, key, value, unit);
}

static void write_space(const pf_inventory *inventory, pf_id id, cJSON *item)
{
    const pf_listed_rse *rse = pf_inventory_rse(inventory, id);
    const char *name = pf_names_text(inventory->rse_names, id);
    pf_inventory_settle_usage(inventory, id);
    double capacity_bytes = rse->capacity_bytes > 0 ? rse->capacity_bytes : INFINITY;
    /* Rounding must leave a dump's files their room. */
    int digits = rse->dumped_bytes > 0 ? 17 : 10;
    if (rse->capacity_bytes > 0)
        cJSON_AddItemToObject(item, "capacity",
                              pf_draft_quantity(capacity_bytes, PF_UNIT_BYTES, digits));
    else
        pf_draft_assume(inventory->draft,
                        "An element without a size, or with one of 0, is unlimited.", name);
    if (rse->used_bytes > capacity_bytes)
        pf_draft_assume(inventory->draft, "An element that uses more than its size is just full.",
                        name);
    /* A dump brings some of the files that take this space. */
    double other_bytes = fmin(rse->used_bytes, capacity_bytes) - rse->dumped_bytes;
    if (rse->used_bytes > 0 && other_bytes > 0)
        cJSON_AddItemToObject(item, "used", pf_draft_quantity(other_bytes, PF_UNIT_BYTES, digits));
    add_if_given(item, "min_free", rse->min_free_bytes, PF_UNIT_BYTES);
    add_if_given(item, "max_space", rse->max_space_bytes, PF_UNIT_BYTES);
}

static void write_speeds(pf_draft *draft, const pf_listed_rse *rse, const char *name, cJSON *item)
{
    add_if_given(item, "read_bandwidth", rse->read_bandwidth, PF_UNIT_RATE);
    add_if_given(item, "write_bandwidth", rse->write_bandwidth, PF_UNIT_RATE);
    if (!(rse->read_bandwidth > 0 && rse->write_bandwidth > 0))
        pf_draft_assume(draft, "A disk is as fast as the network.", name);
}

static void write_rse(const pf_inventory *inventory, pf_id id, pf_error *err)
{
    pf_draft *draft = inventory->draft;
    const pf_listed_rse *rse = pf_inventory_rse(inventory, id);
    const char *name = pf_names_text(inventory->rse_names, id),
               *site = pf_names_text(inventory->site_names, rse->site);
    bool is_tape = rse->kind ? rse->kind == PF_KIND_TAPE
                             : pf_text_matches("TAPE|(?i)(tape|_mss)($|[^a-z])", name);
    cJSON *item = pf_draft_item(draft->scenario, "rses");
    cJSON_AddStringToObject(item, "name", name);
    cJSON_AddStringToObject(item, "host", site);
    cJSON_AddStringToObject(item, "type", is_tape ? "tape" : "disk");
    if (!rse->kind)
        pf_draft_assume(draft,
                        "An element of no stated type is tape if its name has TAPE, and else disk.",
                        name);
    if (rse->endpoint)
        cJSON_AddStringToObject(item, "endpoint", rse->endpoint);
    write_space(inventory, id, item);
    if (is_tape)
        pf_draft_assume(draft, "A tape element has the default library.", name);
    else
        write_speeds(draft, rse, name, item);
    if (is_tape && (rse->read_bandwidth > 0 || rse->write_bandwidth > 0))
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: \"read_bandwidth\" and \"write_bandwidth\" are left out, since it is tape; "
                "give it drives",
                name);
    g_autofree char *label = plain_name(site);
    cJSON *attributes = cJSON_Duplicate(rse->attributes, true);
    cJSON_DeleteItemFromObject(attributes, "site");
    cJSON_AddStringToObject(attributes, "site", label);
    g_autofree char *alias = plain_name(name);
    if (!g_str_equal(alias, name))
        cJSON_AddStringToObject(attributes, "plain_name", alias);
    cJSON_AddItemToObject(item, "attributes", attributes);
}

static int by_source_and_distance(const void *a, const void *b)
{
    const pf_listed_distance *first = a, *second = b;
    /* Those of single elements go last, and so win. */
    if (first->joins_sites != second->joins_sites)
        return first->joins_sites ? -1 : 1;
    if (first->source != second->source)
        return first->source < second->source ? -1 : 1;
    return (first->distance > second->distance) - (first->distance < second->distance);
}

static void append_term(GString *expression, const pf_inventory *inventory, bool is_site, pf_id id)
{
    const char *name = pf_names_text(is_site ? inventory->site_names : inventory->rse_names, id);
    g_autofree char *plain = plain_name(name);
    const char *key = is_site ? "site" : g_str_equal(plain, name) ? "rse" : "plain_name";
    g_string_append_printf(expression, "%s%s=%s", expression->len ? "|" : "", key, plain);
}

/* One entry for all that lie equally far from a source. Returns where the next begins. */
static guint write_distances_from(const pf_inventory *inventory, guint index,
                                  const bool *has_storage)
{
    const pf_listed_distance *all = &g_array_index(inventory->distances, pf_listed_distance, 0),
                             *first = &all[index];
    g_autoptr(GString) source = g_string_new("");
    g_autoptr(GString) destinations = g_string_new("");
    for (; index < inventory->distances->len && !by_source_and_distance(first, &all[index]);
         index++)
        if (!first->joins_sites ||
            (has_storage[first->source] && has_storage[all[index].destination]))
            append_term(destinations, inventory, first->joins_sites, all[index].destination);
    if (destinations->len) {
        cJSON *entry =
            pf_draft_item(pf_draft_object(inventory->draft->scenario, "rucio"), "distances");
        append_term(source, inventory, first->joins_sites, first->source);
        cJSON_AddStringToObject(entry, "source", source->str);
        cJSON_AddStringToObject(entry, "destination", destinations->str);
        cJSON_AddNumberToObject(entry, "distance", first->distance);
    }
    return index;
}

static void write_distances(pf_inventory *inventory)
{
    g_autofree bool *has_storage = g_new0(bool, inventory->sites->len);
    for (pf_id id = 1; id < inventory->rses->len; id++)
        has_storage[pf_inventory_rse(inventory, id)->site] = true;
    double farthest = 0;
    bool is_closed = inventory->has_rucio_distances;
    for (guint i = 0; i < inventory->distances->len; i++) {
        const pf_listed_distance *pair =
            &g_array_index(inventory->distances, pf_listed_distance, i);
        farthest = fmax(farthest, pair->distance);
        is_closed = is_closed && !pair->joins_sites;
    }
    cJSON_AddItemToObject(pf_draft_object(inventory->draft->scenario, "rucio"), "default_distance",
                          is_closed ? cJSON_CreateString("unlimited")
                                    : cJSON_CreateNumber(farthest + 1));
    pf_draft_assume(inventory->draft,
                    is_closed ? "A pair without a distance has no direct link, as in Rucio."
                              : "A pair without a distance is one farther than the farthest.",
                    NULL);
    g_array_sort(inventory->distances, by_source_and_distance);
    for (guint i = 0; i < inventory->distances->len;)
        i = write_distances_from(inventory, i, has_storage);
    pf_draft_count(inventory->draft, "distances", inventory->distances->len);
}

/* Relative if it lies in or under the scenario's folder. The caller frees it. */
static char *path_from(const char *output, const char *path)
{
    g_autofree char *whole = g_canonicalize_filename(output, NULL);
    g_autofree char *folder = g_strndup(whole, (size_t)(strrchr(whole, '/') + 1 - whole));
    g_autofree char *target = g_canonicalize_filename(path, NULL);
    return g_strdup(target + (g_str_has_prefix(target, folder) ? strlen(folder) : 0));
}

void pf_inventory_draft_scenario(pf_inventory *inventory, const char *name, const char *output,
                                 pf_error *err)
{
    pf_draft *draft = inventory->draft;
    pf_draft_start_scenario(draft, name, "");
    if (inventory->rses->len == 1)
        give_each_site_a_disk(inventory);
    for (pf_id id = 1; id < inventory->rses->len; id++)
        write_rse(inventory, id, err);
    pf_draft_count(draft, "storage_elements", inventory->rses->len - 1);
    if (inventory->distances->len || inventory->has_rucio_distances)
        write_distances(inventory);
    pf_draft_list(draft->scenario, "workloads");
    for (guint i = 0; i < inventory->dumps->len; i++) {
        cJSON *workload = pf_draft_item(draft->scenario, "workloads");
        g_autofree char *path = path_from(output, inventory->dumps->pdata[i]);
        cJSON_AddStringToObject(workload, "type", "replicas");
        cJSON_AddStringToObject(workload, "file", path);
        cJSON_AddBoolToObject(workload, "locked", true);
        pf_draft_assume(draft, "A rule keeps each listed replica where it is.", NULL);
    }
    g_autofree char *description = pf_draft_assumptions_text(draft, " ");
    cJSON_ReplaceItemInObject(draft->scenario, "description", cJSON_CreateString(description));
}
