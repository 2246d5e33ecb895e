#include "formats/prices/price_list.h"

#include "formats/io/json.h"

#include <math.h>

typedef struct price_config {
    pf_quantities usd;
    pf_quantities from;
} price_config;

typedef struct list_config {
    int64_t version;
    pf_setting date;
    pf_sections prices;
} list_config;

static const pf_option price_options[] = {
    {PF_KEY(price_config, usd, PF_OPT_QUANTITIES), .max = 1e9, .required = true,
     .help = "For each GiB-month, GiB, operation or slot-hour: one price, or one for each tier."},
    {PF_KEY(price_config, from, PF_OPT_QUANTITIES),
     .help = "The monthly quantity at which each tier begins, in that unit."},
    {0}};

static void check_price(const pf_section *section, pf_error *err)
{
    const price_config *price = section->values;
    bool is_sound =
        price->from.count == price->usd.count || (!price->from.count && price->usd.count == 1);
    for (size_t i = 1; i < price->from.count; i++)
        is_sound = is_sound && price->from.values[i] > price->from.values[i - 1];
    if (!is_sound)
        pf_fail(err,
                "%s: the tiers do not match the prices; give \"from\" one rising quantity for each",
                section->where);
}

const pf_table pf_price_table = {.options = price_options,
                                 .size = sizeof(price_config),
                                 .shorthand = "usd",
                                 .check = check_price};

static const pf_option list_options[] = {
    {.key = "petaflow_prices",
     .type = PF_OPT_COUNT,
     .offset = offsetof(list_config, version),
     .positive = true,
     .max = PF_PRICES_VERSION,
     .required = true,
     .help = "The version of the format: 1."},
    {PF_KEY(list_config, date, PF_OPT_TEXT), .help = "When the prices held."},
    {PF_KEY(list_config, prices, PF_OPT_MAP), .table = &pf_price_table, .required = true,
     .help = "By name."},
    {0}};

static const pf_table list_table = {.options = list_options, .size = sizeof(list_config)};

static void free_price(void *price)
{
    g_free(((pf_price *)price)->name);
    g_array_unref(((pf_price *)price)->tiers);
    g_free(price);
}

GHashTable *pf_price_list_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_price);
}

pf_price *pf_price_add(GHashTable *prices, const char *name)
{
    pf_price *price = g_new(pf_price, 1);
    *price = (pf_price){g_strdup(name), g_array_new(FALSE, FALSE, sizeof(pf_tier))};
    g_hash_table_replace(prices, price->name, price);
    return price;
}

void pf_price_add_tier(pf_price *price, double from, double usd)
{
    const pf_tier tier = {from, usd};
    g_array_append_val(price->tiers, tier);
}

double pf_price_cost(const pf_price *price, double quantity)
{
    double usd = 0;
    for (guint i = price->tiers->len; i-- > 0;) {
        const pf_tier *tier = &g_array_index(price->tiers, pf_tier, i);
        usd += fmax(quantity - tier->from, 0) * tier->usd;
        quantity = fmin(quantity, tier->from);
    }
    return usd;
}

void pf_price_list_add(GHashTable *prices, const pf_sections *items)
{
    for (size_t i = 0; i < items->count; i++) {
        const price_config *given = items->items[i].values;
        pf_price *price = pf_price_add(prices, items->items[i].name);
        for (size_t tier = 0; tier < given->usd.count; tier++)
            pf_price_add_tier(price, given->from.count ? given->from.values[tier] : 0,
                              given->usd.values[tier]);
    }
}

int pf_price_list_read(GHashTable *prices, const char *path, pf_error *err)
{
    g_autoptr(pf_document) document = NULL;
    size_t before = err->count;
    if (pf_json_read(&document, path, err) < 0)
        return -1;
    pf_section list;
    if (pf_json_key(pf_json_root(document, err), "skus").node)
        pf_catalogue_read(prices, pf_json_root(document, err));
    else if (pf_document_parse(&list, document, &list_table, err) == 0)
        pf_price_list_add(prices, &((const list_config *)list.values)->prices);
    return pf_error_since(err, before);
}
