#include "storage/cloud/prices.h"

#include "catalog/rse.h"

#include <string.h>

enum { INTERNET };

static const char *const links[] = {"internet", "peering", "interconnect", NULL};
static const char *const continents[] = {
    "europe", "north_america", "south_america", "asia", "australia", "china", NULL};

#define CONTINENTS "europe, north_america, south_america, asia, australia or china"

static const pf_option option_rows[] = {
    {PF_KEY(pf_cloud_config, price_file, PF_OPT_PATH),
     .help = "A table of yours, or Google's price catalogue. It replaces the built-in prices, "
             "which are Google's of " PF_BUILT_IN_DATE "."},
    {PF_KEY(pf_cloud_config, prices, PF_OPT_MAP), .table = &pf_price_table,
     .help = "Single prices to add or change, such as storage/europe/standard."},
    {PF_KEY(pf_cloud_config, link, PF_OPT_CHOICE), .choices = links, .fallback = "internet",
     .help = "The way out of the cloud, which decides the price of egress."},
    {PF_KEY(pf_cloud_config, regions, PF_OPT_ATTRIBUTES),
     .help = "The continent of each region whose name does not show it as Google's do: " CONTINENTS
             "."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const pf_attributes *regions = &((const pf_cloud_config *)section->values)->regions;
    for (size_t i = 0; i < regions->count; i++)
        if (!g_strv_contains(continents, regions->items[i].value))
            pf_fail(err, "%s.regions.%s: \"%s\" is no continent; give " CONTINENTS, section->where,
                    regions->items[i].key, regions->items[i].value);
}

const pf_table pf_cloud_table = {
    .options = option_rows, .size = sizeof(pf_cloud_config), .check = check};

GHashTable *pf_prices_load(const pf_cloud_config *config, pf_error *err)
{
    static const char *const kinds[] = {"storage", "class_a", "class_b", "retrieval",
                                        "egress",  "compute", NULL};
    GHashTable *prices = pf_price_list_new();
    pf_price_add_tier(pf_price_add(prices, "retrieval/standard"), 0, 0);
    if (config->price_file.text)
        pf_price_list_read(prices, config->price_file.text, err);
    else
        pf_prices_add_built_in(prices);
    pf_price_list_add(prices, &config->prices);
    for (size_t i = 0; i < config->prices.count; i++) {
        const pf_section *price = &config->prices.items[i];
        g_autofree char *kind = g_strndup(price->name, strcspn(price->name, "/"));
        if (!g_strv_contains(kinds, kind))
            pf_fail(err,
                    "%s: no price has such a name; start it with storage/, class_a/, class_b/, "
                    "retrieval/, egress/ or compute",
                    price->where);
    }
    return prices;
}

/* Frees both names. */
static const pf_price *either(const pf_cloud_config *config, GHashTable *prices, char *exact,
                              char *general, const char *where, pf_error *err)
{
    const pf_price *price = g_hash_table_lookup(prices, exact);
    price = price ? price : g_hash_table_lookup(prices, general);
    if (!price)
        pf_fail(err, "%s: %s has no price \"%s\"; add it to cloud.prices", where,
                config->price_file.text ? config->price_file.text : "the built-in table", exact);
    g_free(exact);
    g_free(general);
    return price;
}

const pf_price *pf_prices_require(const pf_cloud_config *config, GHashTable *prices,
                                  const char *kind, const pf_setting *region, const char *class,
                                  pf_error *err)
{
    return either(config, prices, g_strjoin("/", kind, region->text, class, NULL),
                  g_strjoin("/", kind, class, NULL), region->where, err);
}

static const char *continent_of(const pf_cloud_config *config, const pf_setting *region,
                                pf_error *err)
{
    static const char *const prefixes[][2] = {{"eu", "europe"},
                                              {"us", "north_america"},
                                              {"nam", "north_america"},
                                              {"northamerica", "north_america"},
                                              {"southamerica", "south_america"},
                                              {"asia", "asia"},
                                              {"australia", "australia"}};
    const char *given = pf_attributes_find(&config->regions, region->text);
    for (size_t i = 0; !given && i < G_N_ELEMENTS(prefixes); i++)
        given = g_str_has_prefix(region->text, prefixes[i][0]) ? prefixes[i][1] : NULL;
    if (!given)
        pf_fail(err, "%s: the continent of \"%s\" is unknown; give it in cloud.regions",
                region->where, region->text);
    return given;
}

const pf_price *pf_prices_egress(const pf_cloud_config *config, GHashTable *prices,
                                 const pf_storage *source, const pf_storage *destination,
                                 pf_error *err)
{
    const char *where = source->region.where;
    const char *from = continent_of(config, &source->region, err);
    const char *to = destination->region.text ? continent_of(config, &destination->region, err)
                                              : pf_rse_attribute(destination->rse, "continent");
    if (!from || (!to && destination->region.text))
        return NULL;
    if (to && !g_strv_contains(continents, to)) {
        pf_fail(err, "%s: the attribute continent of %s is \"%s\"; give " CONTINENTS, where,
                destination->rse->name, to);
        return NULL;
    }
    if (!destination->region.text) {
        /* Google prices the internet by where the data goes, and private links by where it leaves.
         */
        const char *place = config->link == INTERNET && to ? to : from;
        return either(config, prices, g_strjoin("/", "egress", links[config->link], place, NULL),
                      g_strconcat("egress/", links[config->link], NULL), where, err);
    }
    const char *general = strcmp(from, to) == 0 ? "within"
                          : strcmp(from, "australia") == 0 || strcmp(to, "australia") == 0
                              ? "australia"
                              : "between";
    return either(config, prices, g_strjoin("/", "egress/regions", from, to, NULL),
                  g_strconcat("egress/regions/", general, NULL), where, err);
}
