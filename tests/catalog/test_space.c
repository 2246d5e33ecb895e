#include "catalog/catalog.h"
#include "support/support.h"

static void space_is_claimed_whole_or_not_at_all(void **state)
{
    g_autoptr(pf_catalog) catalog = pf_catalog_new();
    pf_rse *rse = pf_catalog_add_rse(catalog, "A");
    assert_null(pf_catalog_add_rse(catalog, "A"));
    rse->capacity_bytes = 100;
    pf_id large = pf_catalog_add_replica(catalog, pf_catalog_add_file(catalog, 70), rse->id);
    pf_id small = pf_catalog_add_replica(catalog, pf_catalog_add_file(catalog, 31), rse->id);
    assert_true(pf_catalog_claim_space(catalog, large));
    assert_true(pf_catalog_claim_space(catalog, large));
    assert_false(pf_catalog_claim_space(catalog, small));
    assert_int_equal(rse->used_bytes, 70);
    pf_catalog_remove_replica(catalog, large);
    assert_true(pf_catalog_claim_space(catalog, small));

    pf_catalog_remove_file(catalog, pf_replica_at(catalog, small)->file, true);
    assert_int_equal(catalog->replicas.live, 0);
    assert_int_equal(rse->used_bytes, 31);
    pf_error err = {0};
    assert_int_equal(pf_catalog_audit(catalog, &err), 0);
    rse->used_bytes = 101;
    assert_int_equal(pf_catalog_audit(catalog, &err), -1);
    assert_mentions(take_problems(&err), "not the sum|more than its capacity");
}

RUN_TESTS(TEST(space_is_claimed_whole_or_not_at_all))
