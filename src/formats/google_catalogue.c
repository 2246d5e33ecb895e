/* The Cloud Storage entries of Google's Cloud Billing Catalog API. */
#include "formats/price_list.h"

#include <math.h>
#include <string.h>

enum { DAYS_A_MONTH = 30 };

static const char *const areas[][2] = {{"EU", "europe"},
                                       {"NA", "north_america"},
                                       {"SA", "south_america"},
                                       {"APAC", "asia"},
                                       {"AU", "australia"}};

static const char *const plain_names[][2] = {
    {"Download Worldwide Destinations (excluding Asia & Australia)", "egress/internet"},
    {"Download APAC", "egress/internet/asia"},
    {"Download Australia", "egress/internet/australia"},
    {"Download China", "egress/internet/china"},
    {"EU-based Storage egress via peered/interconnect network", "egress/peering/europe"},
    {"NA-based Storage egress via peered/interconnect network", "egress/peering/north_america"},
    {"APAC-based Storage egress via peered/interconnect network", "egress/peering/asia"},
    {"Regional Standard Class A Operations", "class_a/standard"},
    {"Regional Standard Class B Operations", "class_b/standard"}};

static double read_usd(pf_json_cursor price)
{
    const char *currency = pf_json_string(pf_json_key(price, "currencyCode"), "USD");
    if (strcmp(currency, "USD") != 0)
        pf_json_fail(price, "this price is in %s; get the catalogue in USD", currency);
    pf_json_cursor units = pf_json_key(price, "units");
    double whole = 0;
    if (!cJSON_IsString(units.node))
        whole = pf_json_number(units, 0, 1e9, 0);
    else if (!pf_quantity_parse(&whole, pf_json_string(units, ""), PF_UNIT_NONE) || whole < 0 ||
             whole > 1e9)
        pf_json_fail(units, "this is not a number of dollars; correct it");
    return whole + pf_json_number(pf_json_key(price, "nanos"), 0, 1e9, 0) / 1e9;
}

const pf_price *pf_catalogue_add(GHashTable *prices, const char *name, pf_json_cursor sku)
{
    size_t before = sku.err->count;
    pf_json_cursor expression =
        pf_json_need(pf_json_first(pf_json_need(sku, "pricingInfo"), true), "pricingExpression");
    const char *unit = pf_json_string(pf_json_need(expression, "usageUnit"), "count");
    if (!g_strv_contains((const char *const[]){"GiBy.mo", "GiBy.d", "GiBy", "count", NULL}, unit))
        pf_json_fail(expression,
                     "the usageUnit \"%s\" is unknown; give GiBy.mo, GiBy.d, GiBy or count", unit);
    double scale = strcmp(unit, "GiBy.d") == 0 ? DAYS_A_MONTH : 1;
    pf_price *price = pf_price_add(prices, name);
    double least = 0;
    PF_EACH_JSON (rate, pf_json_need(expression, "tieredRates"), true) {
        double from = pf_json_number(pf_json_key(rate, "startUsageAmount"), least, 1e18, least);
        pf_price_add_tier(price, from / scale, read_usd(pf_json_need(rate, "unitPrice")) * scale);
        least = nextafter(from, INFINITY);
    }
    if (!price->tiers->len && pf_error_since(sku.err, before) == 0)
        pf_json_fail(sku, "this entry has no price; add its tieredRates");
    return price;
}

static const char *group_of(pf_json_cursor sku)
{
    return pf_json_string(pf_json_key(pf_json_key(sku, "category"), "resourceGroup"), "");
}

const char *pf_catalogue_class(pf_json_cursor sku)
{
    static const char *const classes[][2] = {{"Regional", "standard"},
                                             {"MultiRegional", "standard"},
                                             {"Nearline", "nearline"},
                                             {"Coldline", "coldline"},
                                             {"Archive", "archive"}};
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        if (g_str_has_prefix(group_of(sku), classes[i][0]))
            return classes[i][1];
    return NULL;
}

static void add_joined(GHashTable *prices, pf_json_cursor sku, const char *kind, const char *first,
                       const char *second)
{
    g_autofree char *name = g_strjoin("/", kind, first, second, NULL);
    pf_catalogue_add(prices, name, sku);
}

static void add_route(GHashTable *prices, pf_json_cursor sku, const char *description)
{
    for (size_t i = 0; i < G_N_ELEMENTS(areas); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(areas); j++) {
            g_autofree char *ending =
                i == j ? g_strconcat(" within ", areas[i][0], NULL)
                       : g_strconcat(" between ", areas[i][0], " and ", areas[j][0], NULL);
            if (g_str_has_suffix(description, ending)) {
                add_joined(prices, sku, "egress/regions", areas[i][1], areas[j][1]);
                add_joined(prices, sku, "egress/regions", areas[j][1], areas[i][1]);
            }
        }
    }
}

static const char *operation_kind(const char *description)
{
    return strstr(description, "Class A")     ? "class_a"
           : strstr(description, "Class B")   ? "class_b"
           : strstr(description, "Retrieval") ? "retrieval"
                                              : NULL;
}

/* Standard storage in several regions has prices of its own for operations. */
static void add_multi_regional_operations(GHashTable *prices, pf_json_cursor skus,
                                          pf_json_cursor operations, const char *kind)
{
    PF_EACH_JSON (sku, skus, true)
        if (strcmp(group_of(sku), "MultiRegionalStorage") == 0)
            PF_EACH_JSON (region, pf_json_key(sku, "serviceRegions"), true)
                add_joined(prices, operations, kind, pf_json_string(region, "?"), "standard");
}

static void add_entry(GHashTable *prices, pf_json_cursor skus, pf_json_cursor sku)
{
    const char *description = pf_json_string(pf_json_key(sku, "description"), "");
    const char *group = group_of(sku);
    const char *class = pf_catalogue_class(sku);
    const char *kind = g_str_has_suffix(group, "Ops") ? operation_kind(description) : NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(plain_names); i++) {
        if (strcmp(description, plain_names[i][0]) == 0) {
            pf_catalogue_add(prices, plain_names[i][1], sku);
            return;
        }
    }
    if (strcmp(group, "InterregionEgress") == 0)
        add_route(prices, sku, description);
    else if (kind && strcmp(group, "MultiRegionalOps") == 0)
        add_multi_regional_operations(prices, skus, sku, kind);
    else if (kind && class)
        add_joined(prices, sku, kind, class, NULL);
    else if (class && g_str_has_suffix(group, "Storage") && !strstr(description, "Early Delete"))
        PF_EACH_JSON (region, pf_json_key(sku, "serviceRegions"), true)
            add_joined(prices, sku, "storage", pf_json_string(region, "?"), class);
}

void pf_catalogue_read(GHashTable *prices, pf_json_cursor catalogue)
{
    pf_json_cursor skus = pf_json_need(catalogue, "skus");
    PF_EACH_JSON (sku, skus, true)
        add_entry(prices, skus, sku);
}
