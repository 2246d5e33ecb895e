/* The Cloud Storage entries of Google's Cloud Billing Catalog API. */
#include "base/note.h"
#include "base/text.h"
#include "formats/prices/price_list.h"

#include <math.h>
#include <string.h>

enum { DAYS_A_MONTH = 30 };

/* Each with the ways in which descriptions spell it. */
static const char *const areas[][2] = {{"EU|Europe", "europe"},
                                       {"NA|North(ern)? America", "north_america"},
                                       {"SA|(South|Latin) America", "south_america"},
                                       {"APAC|Asia|Asia Pacific", "asia"},
                                       {"AU|Australia|Oceania", "australia"}};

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

typedef struct catalogue {
    GHashTable *prices;
    GHashTable *offers; /* a price's name to the offer that gave it */
    pf_json_cursor skus, sku;
    const char *description; /* of `sku` */
    bool is_taken;           /* likewise */
} catalogue;

typedef struct offer {
    int rank; /* the lowest wins: a price for two regions goes before that for many */
    const char *description;
    const char *rival; /* one of the same rank with another price */
} offer;

static bool cost_the_same(const pf_price *a, const pf_price *b)
{
    bool is_same = a->tiers->len == b->tiers->len;
    for (guint i = 0; is_same && i < a->tiers->len; i++) {
        pf_tier first = g_array_index(a->tiers, pf_tier, i);
        pf_tier second = g_array_index(b->tiers, pf_tier, i);
        is_same = first.from == second.from && first.usd == second.usd;
    }
    return is_same;
}

/* The order of the entries must not decide, so a tie goes to the first by the alphabet. */
static void add_price(catalogue *self, const char *kind, const char *first, const char *second)
{
    g_autofree char *name = g_strjoin("/", kind, first, second, NULL);
    offer own = {pf_text_matches("(?i)multi-region", self->description), self->description, NULL};
    offer *held = g_hash_table_lookup(self->offers, name);
    g_autoptr(GHashTable) scratch = pf_price_list_new();
    const pf_price *price = pf_catalogue_add(scratch, name, self->sku);
    self->is_taken = true;
    if (held && held->rank < own.rank)
        return;
    if (held && held->rank == own.rank) {
        const pf_price *other = g_hash_table_lookup(self->prices, name);
        if (cost_the_same(price, other))
            return;
        int order = strcmp(held->description, own.description);
        if (order ? order < 0 : pf_price_cost(other, 1e9) > pf_price_cost(price, 1e9)) {
            held->rival = own.description;
            return;
        }
        own.rival = held->description;
    }
    pf_catalogue_add(self->prices, name, self->sku);
    g_hash_table_replace(self->offers, g_steal_pointer(&name), g_memdup2(&own, sizeof own));
}

static void add_route(catalogue *self)
{
    for (size_t i = 0; i < G_N_ELEMENTS(areas); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(areas); j++) {
            g_autofree char *ending =
                i == j ? g_strdup_printf(" within (%s)$", areas[i][0])
                       : g_strdup_printf(" between (%s) and (%s)$", areas[i][0], areas[j][0]);
            if (pf_text_matches(ending, self->description)) {
                add_price(self, "egress/regions", areas[i][1], areas[j][1]);
                add_price(self, "egress/regions", areas[j][1], areas[i][1]);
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

/* Buckets in several regions have prices of their own for operations. Such a place, like "europe"
 * or "eur4", has no hyphen. */
static void add_wide_operations(catalogue *self, const char *kind, const char *class)
{
    bool is_dual = pf_text_matches("(?i)dual-region", self->description);
    PF_EACH_JSON (sku, self->skus, true) {
        if (!g_str_has_suffix(group_of(sku), "Storage") ||
            g_strcmp0(pf_catalogue_class(sku), class) != 0)
            continue;
        PF_EACH_JSON (region, pf_json_key(sku, "serviceRegions"), true) {
            const char *place = pf_json_string(region, "?");
            if (!strchr(place, '-') && (!is_dual || strpbrk(place, G_CSET_DIGITS)))
                add_price(self, kind, place, class);
        }
    }
}

/* An entry for buckets in several regions may list each of them, where a plain bucket pays less. */
static void add_storage(catalogue *self, const char *class, bool is_wide)
{
    PF_EACH_JSON (region, pf_json_key(self->sku, "serviceRegions"), true)
        if (!is_wide || !strchr(pf_json_string(region, "?"), '-'))
            add_price(self, "storage", pf_json_string(region, "?"), class);
}

static void add_entry(catalogue *self)
{
    const char *description = self->description, *group = group_of(self->sku);
    const char *class = pf_catalogue_class(self->sku);
    const char *kind = g_str_has_suffix(group, "Ops") ? operation_kind(description) : NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(plain_names); i++) {
        if (strcmp(description, plain_names[i][0]) == 0) {
            add_price(self, plain_names[i][1], NULL, NULL);
            return;
        }
    }
    if (pf_text_matches("(?i)autoclass|\\bHNS\\b|tagging|replication|early delete", description))
        return;
    bool is_wide = pf_text_matches("(?i)(dual|multi)-region", description);
    if (strcmp(group, "InterregionEgress") == 0)
        add_route(self);
    else if (kind && class && (is_wide || g_str_has_prefix(group, "Multi")))
        add_wide_operations(self, kind, class);
    else if (kind && class)
        add_price(self, kind, class, NULL);
    else if (class && g_str_has_suffix(group, "Storage"))
        add_storage(self, class, is_wide);
}

static void note_rivals(GHashTable *offers, const char *path, pf_error *err)
{
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(offers), (GCompareFunc)strcmp);
    for (const GList *name = names; name; name = name->next) {
        const offer *taken = g_hash_table_lookup(offers, name->data);
        if (taken->rival)
            pf_note(err, PF_NOTE_INPUT_READING,
                    "%s: two entries give the price %s; \"%s\" is taken, and not \"%s\"; set it in "
                    "cloud.prices to choose",
                    path, (const char *)name->data, taken->description, taken->rival);
    }
}

void pf_catalogue_read(GHashTable *prices, pf_json_cursor root)
{
    const char *path = root.document->name;
    g_autoptr(GHashTable) offers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GPtrArray) left_out = g_ptr_array_new();
    pf_json_cursor skus = pf_json_need(root, "skus");
    const char *example = NULL;
    PF_EACH_JSON (sku, skus, true) {
        catalogue self = {
            prices, offers, skus, sku, pf_json_string(pf_json_key(sku, "description"), ""), false};
        add_entry(&self);
        const cJSON *regions = cJSON_GetObjectItem(sku.node, "serviceRegions");
        if (g_strcmp0(cJSON_GetStringValue(cJSON_GetArrayItem(regions, 0)), "global") == 0)
            pf_json_mark(regions, PF_JSON_WHOLE);
        if (!self.is_taken) {
            g_ptr_array_add(left_out, (void *)sku.node);
            example = example ? example : self.description;
        }
    }
    for (guint i = 0; i < left_out->len; i++)
        pf_json_mark(left_out->pdata[i], PF_JSON_WHOLE);
    if (example)
        pf_note(root.err, PF_NOTE_ROWS_LEFT_OUT,
                "%s: %u of its entries are of kinds that petaflow does not use, and are left "
                "out, such as \"%s\"",
                path, left_out->len, example);
    const char *next_page = cJSON_GetStringValue(pf_json_key(root, "nextPageToken").node);
    if (next_page && *next_page)
        pf_note(root.err, PF_NOTE_PARTIAL_INPUT,
                "%s: has a nextPageToken, so it is only one page of the catalogue; join the skus "
                "of all pages in one list",
                path);
    note_rivals(offers, path, root.err);
    pf_json_note_unused(root.node, path, root.err);
}
