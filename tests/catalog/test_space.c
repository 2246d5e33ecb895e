#include "baselines/parts.h"
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "rucio/reaper.h"
#include "support/support.h"

extern const pf_eviction_policy pf_evict_lru, pf_evict_lfu, pf_evict_fifo, pf_evict_largest;

static double now_s;

static pf_catalog *catalog_of_one_rse(void)
{
    now_s = 0;
    pf_catalog *catalog = pf_catalog_new(&now_s, 1);
    pf_catalog_add_rse(catalog, "A", &(pf_attributes){0});
    pf_catalog_list_rses(catalog);
    return catalog;
}

static pf_id add_replica(pf_catalog *catalog, const char *name, int64_t bytes)
{
    return pf_replica_add(catalog, pf_file_add(catalog, name, bytes), 1, PF_FROM_UPLOAD);
}

static void space_is_claimed_whole_or_not_at_all(void **state)
{
    g_autoptr(pf_catalog) catalog = catalog_of_one_rse();
    pf_rse *rse = pf_rse_at(catalog, 1);
    rse->capacity_bytes = 100;
    pf_id large = add_replica(catalog, NULL, 70);
    pf_id small = add_replica(catalog, NULL, 31);
    assert_true(pf_replica_claim_space(catalog, large));
    assert_true(pf_replica_claim_space(catalog, large));
    assert_false(pf_replica_claim_space(catalog, small));
    assert_int_equal(rse->used_bytes, 70);
    pf_replica_remove(catalog, large);
    assert_true(pf_replica_claim_space(catalog, small));

    assert_false(pf_rse_expect(catalog, rse, 70));
    pf_file_remove(catalog, pf_replica_at(catalog, small)->file);
    assert_int_equal(catalog->replicas.live, 0);
    assert_true(pf_rse_expect(catalog, rse, 31));
    assert_true(pf_rse_expect(catalog, rse, 69));
    pf_rse_stop_expecting(rse, 31, true);
    pf_rse_stop_expecting(rse, 69, false);
    assert_int_equal(rse->used_bytes, 31);
    pf_error err = {0};
    assert_int_equal(pf_catalog_audit(catalog, &err), 0);
    rse->used_bytes = 101;
    assert_int_equal(pf_catalog_audit(catalog, &err), -1);
    assert_mentions(take_problems(&err), "not the sum|more than its capacity");
}

/* Replicas a, b and c are made in that order. Their tombstones order them b, a, c; their sizes
 * b, c, a. c is read twice, then a once, then b twice. e has the epoch tombstone, p is pinned, f's
 * tombstone is yet to come, and n has none. */
static const char *order_of_eviction(const pf_eviction_policy *policy, bool access_moves_tombstone)
{
    static const struct {
        const char *name;
        int64_t bytes;
        double tombstone_s;
    } replicas[] = {{"a", 10, 5}, {"b", 30, 4},   {"c", 20, 6}, {"e", 1, -1},
                    {"p", 99, 0}, {"f", 99, 500}, {"n", 99, -2}};
    g_autoptr(pf_catalog) catalog = catalog_of_one_rse();
    catalog->access_moves_tombstone = access_moves_tombstone;
    pf_rse_at(catalog, 1)->eviction = policy;
    for (size_t i = 0; i < G_N_ELEMENTS(replicas); i++, now_s++)
        pf_replica_set(catalog, add_replica(catalog, replicas[i].name, replicas[i].bytes),
                       PF_REPLICA_AVAILABLE, pf_moment_of(replicas[i].tombstone_s));
    pf_replica_pin(catalog, pf_replica_find(catalog, pf_did_find(catalog, "p"), 1));
    for (const char *read = "ccabb"; *read; read++, now_s++)
        pf_replica_touch(catalog,
                         pf_replica_find(catalog, pf_did_find(catalog, text_of("%c", *read)), 1));
    const char *order = "";
    g_autoptr(GArray) victims = pf_ids_new();
    pf_reaper_choose(catalog, pf_rse_at(catalog, 1), 1000, 100, victims);
    for (guint i = 0; i < victims->len; i++)
        order =
            text_of("%s%s", order,
                    pf_did_name(catalog, pf_replica_at(catalog, PF_ID_AT(victims, i))->file, NULL));
    return order;
}

static void each_policy_has_its_order(void **state)
{
    assert_string_equal(order_of_eviction(&pf_evict_by_tombstone, false), "ebac");
    assert_string_equal(order_of_eviction(&pf_evict_by_tombstone, true), "ecab");
    assert_string_equal(order_of_eviction(&pf_evict_lru, false), "ecab");
    assert_string_equal(order_of_eviction(&pf_evict_lfu, false), "eacb");
    assert_string_equal(order_of_eviction(&pf_evict_fifo, false), "eabc");
    assert_string_equal(order_of_eviction(&pf_evict_largest, false), "ebca");
}

static void no_policy_takes_what_is_protected(void **state)
{
    g_autoptr(pf_registry) registry = pf_standard_registry();
    for (const pf_table *const *policy = pf_registry_variants(registry, &pf_eviction_table);
         *policy; policy++) {
        const char *order = order_of_eviction((const pf_eviction_policy *)*policy, false);
        assert_int_equal(strlen(order), 4);
        assert_null(strpbrk(order, "pfn"));
    }
}

RUN_TESTS(TEST(space_is_claimed_whole_or_not_at_all), TEST(each_policy_has_its_order),
          TEST(no_policy_takes_what_is_protected))
