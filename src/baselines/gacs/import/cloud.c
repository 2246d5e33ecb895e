/* The buckets, and those prices of the catalogue that the profile uses. */
#include "baselines/gacs/import/gacs.h"
#include "formats/prices/price_list.h"

typedef struct pricing {
    cJSON *prices; /* the scenario's */
    pf_json_cursor skus;
} pricing;

/* Absent, with an error, if the catalogue has none. */
static pf_json_cursor find_sku(const pricing *self, pf_json_cursor id)
{
    const char *wanted = pf_json_string(id, NULL);
    if (wanted && self->skus.node) {
        PF_EACH_JSON (sku, self->skus, true)
            if (g_strcmp0(cJSON_GetStringValue(pf_json_key(sku, "skuId").node), wanted) == 0)
                return sku;
        pf_json_fail(id, "%s has no price \"%s\"; correct the id, or use a catalogue that has it",
                     self->skus.document->name, wanted);
    }
    id.node = NULL;
    return id;
}

/* Frees `name`. */
static void add_price(const pricing *self, char *name, pf_json_cursor id)
{
    g_autofree char *owned = name;
    pf_json_cursor sku = find_sku(self, id);
    if (!sku.node)
        return;
    g_autoptr(GHashTable) scratch = pf_price_list_new();
    const GArray *tiers = pf_catalogue_add(scratch, owned, sku)->tiers;
    g_autoptr(cJSON) price = cJSON_CreateObject();
    for (guint i = 0; i < tiers->len; i++) {
        cJSON_AddItemToArray(
            pf_draft_list(price, "from"),
            pf_draft_quantity(g_array_index(tiers, pf_tier, i).from, PF_UNIT_NONE, 12));
        cJSON_AddItemToArray(
            pf_draft_list(price, "usd"),
            pf_draft_quantity(g_array_index(tiers, pf_tier, i).usd, PF_UNIT_NONE, 12));
    }
    const cJSON *plain = tiers->len == 1 && g_array_index(tiers, pf_tier, 0).from == 0
                             ? pf_draft_list(price, "usd")->child
                             : price;
    const cJSON *earlier = cJSON_GetObjectItemCaseSensitive(self->prices, owned);
    if (!earlier)
        cJSON_AddItemToObject(self->prices, owned, cJSON_Duplicate(plain, true));
    else if (!cJSON_Compare(earlier, plain, true))
        pf_json_fail(id, "another bucket of this region and class has another price; put the two "
                         "in different regions");
}

static void add_bucket(pf_gacs *gacs, const pricing *prices, pf_json_cursor bucket,
                       const char *region)
{
    static const char *const kinds[][2] = {
        {"storage", "storageSKUId"}, {"class_a", "classAOpSKUId"}, {"class_b", "classBOpSKUId"}};
    cJSON *rse = pf_gacs_add_element(gacs, bucket);
    size_t before = gacs->err->count;
    const char *class = pf_catalogue_class(find_sku(prices, pf_json_need(bucket, kinds[0][1])));
    class = class ? class : "standard";
    if (!rse || pf_error_since(gacs->err, before) < 0)
        return;
    cJSON_AddStringToObject(rse, "type", "cloud");
    cJSON_AddStringToObject(rse, "region", region);
    cJSON_AddStringToObject(rse, "class", class);
    cJSON_AddStringToObject(rse, "eviction", "popularity");
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        add_price(prices, g_strjoin("/", kinds[i][0], region, class, NULL),
                  pf_json_need(bucket, kinds[i][1]));
}

static pf_json_cursor for_area(pf_json_cursor table, int area)
{
    return pf_json_need(table, pf_number_label(area).text);
}

static void add_routes(const pf_gacs *gacs, const pricing *prices, pf_json_cursor routes,
                       const int *regions_in)
{
    for (int to = 0; to < PF_GACS_AREAS; to++) {
        if (gacs->has_area[to])
            add_price(prices, g_strconcat("egress/internet/", pf_gacs_continents[to], NULL),
                      pf_json_need(for_area(pf_json_need(routes, "download"), to), "skuId"));
        for (int from = 0; from < PF_GACS_AREAS; from++)
            if (regions_in[from] && regions_in[to] > (from == to))
                add_price(
                    prices,
                    g_strjoin("/", "egress/regions", pf_gacs_continents[from],
                              pf_gacs_continents[to], NULL),
                    pf_json_need(for_area(for_area(pf_json_need(routes, "interregion"), from), to),
                                 "skuId"));
    }
}

void pf_gacs_add_cloud(pf_gacs *gacs, pf_json_cursor file)
{
    pf_json_cursor gcp = pf_json_need(file, "gcp");
    cJSON *cloud = pf_draft_object(gacs->draft->scenario, "cloud");
    cJSON *regions = pf_draft_object(cloud, "regions");
    pf_json_cursor catalogue = pf_gacs_follow(gacs, pf_json_need(gcp, "skuIds"), "../..");
    const pricing prices = {pf_draft_object(cloud, "prices"), pf_json_need(catalogue, "skus")};
    int regions_in[PF_GACS_AREAS] = {0};
    PF_EACH_JSON (region, pf_json_need(gcp, "regions"), true) {
        const char *name = pf_json_string(pf_json_need(region, "name"), "?");
        int area = pf_gacs_area(region);
        regions_in[area]++;
        if (!cJSON_GetObjectItemCaseSensitive(regions, name))
            cJSON_AddStringToObject(regions, name, pf_gacs_continents[area]);
        PF_EACH_JSON (bucket, pf_json_need(region, "buckets"), true)
            add_bucket(gacs, &prices, bucket, name);
    }
    pf_json_cursor routes = pf_gacs_follow(gacs, pf_json_need(gcp, "networkPrices"), "../..");
    add_routes(gacs, &prices, routes, regions_in);
    /* These two are only for looking up what the profile names. */
    pf_json_mark(catalogue.node, PF_JSON_WHOLE);
    pf_json_mark(routes.node, PF_JSON_WHOLE);
}
