/* Google's price catalogue. */
#include "support/support.h"

#include "base/note.h"
#include "formats/prices/price_list.h"

static const char *sku(const char *description, const char *group, const char *region, int nanos)
{
    return text_of("{'skuId': '1', 'description': '%s', 'category': {'resourceGroup': '%s'}, "
                   "'serviceRegions': ['%s'], 'pricingInfo': [{'pricingExpression': {'usageUnit': "
                   "'count', 'tieredRates': [{'unitPrice': {'nanos': %d}}]}}]},",
                   description, group, region, nanos);
}

static double nanos_of(GHashTable *prices, const char *name)
{
    assert_true(g_hash_table_contains(prices, name));
    return pf_price_cost(g_hash_table_lookup(prices, name), 1e9);
}

static void the_order_of_entries_decides_nothing(void **state)
{
    const char *const entries[] = {
        sku("Coldline Storage Finland", "ColdlineStorage", "europe-north1", 4),
        sku("Coldline Storage Finland Dual-region", "ColdlineStorage", "europe-north1", 7),
        sku("Autoclass Coldline Storage Finland", "ColdlineStorage", "europe-north1", 5),
        sku("Coldline Storage Europe Multi-region", "ColdlineStorage", "europe", 6),
        sku("Regional Coldline Class A Operations", "ColdlineOps", "global", 20),
        sku("Multi-Region Coldline Class A Operations", "ColdlineOps", "global", 40),
        sku("Network Data Transfer GCP Inter Region within Northern America", "InterregionEgress",
            "global", 2),
        sku("Network Data Transfer GCP Inter Region between Europe and Oceania",
            "InterregionEgress", "global", 9),
        sku("Archive Storage Oslo", "ArchiveStorage", "europe-north9", 1),
        sku("Archive Storage Bergen", "ArchiveStorage", "europe-north9", 3),
        sku("Cloud CDN Cache Fill", "CDNCacheFill", "global", 8)};
    for (int is_reversed = 0; is_reversed < 2; is_reversed++) {
        const char *list = "";
        for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
            list =
                text_of("%s%s", is_reversed ? entries[i] : list, is_reversed ? list : entries[i]);
        write_json("c.json", text_of("{'skus': [%s], 'nextPageToken': 'x'}", list));
        g_auto(pf_error) err = {0};
        g_autoptr(GHashTable) prices = pf_price_list_new();
        assert_int_equal(pf_price_list_read(prices, "c.json", &err), 0);
        assert_near(nanos_of(prices, "storage/europe-north1/coldline"), 4, 1e-9);
        assert_near(nanos_of(prices, "class_a/coldline"), 20, 1e-9);
        assert_near(nanos_of(prices, "class_a/europe/coldline"), 40, 1e-9);
        assert_near(nanos_of(prices, "egress/regions/north_america/north_america"), 2, 1e-9);
        assert_near(nanos_of(prices, "egress/regions/australia/europe"), 9, 1e-9);
        assert_near(nanos_of(prices, "storage/europe-north9/archive"), 3, 1e-9);
        const char *notes = "";
        for (guint i = 0; i < pf_note_count(&err); i++)
            notes = text_of("%s\n%s", notes, pf_note_at(&err, i)->text);
        assert_mentions(
            notes, "nextPageToken|3 of its entries|not \"Archive Storage Oslo\"|\"skus.skuId\"");
    }
}

RUN_TESTS(TEST(the_order_of_entries_decides_nothing))
