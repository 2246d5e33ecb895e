/* Bills worked out by hand from the price list of 2020-09-10. */
#include "support/support.h"

#define BUCKET                                                                                     \
    "rses.A={'name': 'A', 'host': 'a', 'type': 'cloud', 'region': 'europe'}; duration=60d"

static const cJSON *bill(const char *changes)
{
    return run_with(text_of(BUCKET "; %s", changes));
}

static void write_download(void)
{
    write_chain_scenario("'workloads': [{'name': 't', 'type': 'transfers', 'source': 'A', "
                         "'destination': 'B', 'count': 1, 'size': '1GiB'}]");
}

static double egress_of(double gib, const char *changes)
{
    return metric(bill(text_of("workloads.t.size=%.1fGiB; %s", gib, changes)), "cloud.egress_usd");
}

static void egress_is_priced_tier_by_tier(void **state)
{
    const double to_1_tib = 1023 * 0.12;
    const double to_10_tib = to_1_tib + 9216 * 0.11;
    const double cases[][2] = {{0.5, 0},
                               {1, 0},
                               {2, 0.12},
                               {1024, to_1_tib},
                               {1025, to_1_tib + 0.11},
                               {10240, to_10_tib},
                               {10241, to_10_tib + 0.08}};
    write_download();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_near(egress_of(cases[i][0], "seed=1"), cases[i][1], 1e-12);
    /* Tiers begin anew each month, and count over all buckets and links. */
    assert_near(egress_of(1024, "workloads.t.count=2; workloads.t.interval=31d"), 2 * to_1_tib,
                1e-12);
    const cJSON *both =
        bill("rses.C={'name': 'C', 'host': 'c', 'type': 'cloud', 'region': 'europe-west1'};"
             "workloads=[{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 1, "
             "'size': '1TiB'}, {'type': 'transfers', 'source': 'C', 'destination': 'B', 'count': "
             "1, 'size': '1TiB'}]");
    assert_near(metric(both, "cloud.egress_usd[month_1]"), to_1_tib + 1024 * 0.11, 1e-12);
    assert_near(metric(both, "cloud.egress_usd[C]"), (to_1_tib + 1024 * 0.11) / 2, 1e-12);
    assert_near(metric(both, "cloud.egress_bytes"), 0x1p41, 0);
}

static void egress_depends_on_where_it_goes(void **state)
{
    static const struct {
        const char *changes;
        double usd[3];
    } cases[] = {
        {"rses.B.attributes.continent=australia", {0.19, 0.18, 0.15}},
        {"rses.B.attributes.continent=china", {0.23, 0.22, 0.20}},
        {"rses.B.region=europe", {0, 0, 0}},
        {"rses.B.region=europe-west3", {0.01, 0.01, 0.01}},
        {"rses.B.region=us-central1", {0.12, 0.11, 0.08}},
        {"rses.B.region=down-under; cloud.regions.down-under=australia", {0.19, 0.18, 0.15}},
        {"cloud.link=peering", {0.05, 0.05, 0.05}},
        {"cloud.link=peering; cloud.regions.europe=north_america", {0.04, 0.04, 0.04}},
        {"cloud.link=peering; cloud.regions.europe=asia", {0.06, 0.06, 0.06}},
        {"cloud.link=interconnect", {0.02, 0.02, 0.02}}};
    write_download();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_near(egress_of(10340, cases[i].changes),
                    1024 * cases[i].usd[0] + 9216 * cases[i].usd[1] + 100 * cases[i].usd[2], 1e-12);
    assert_near(egress_of(100, "workloads.t.source=B; workloads.t.destination=A"), 0, 0);
}

/* 100 files of 1 GiB are there for 15 days, and are each read twice. */
static void each_class_has_its_charges(void **state)
{
    static const struct {
        const char *name;
        double storage, retrieval, class_a, class_b, days;
    } classes[] = {{"standard", 0.026, 0, 0.05, 0.004, 15},
                   {"nearline", 0.010, 0.01, 0.10, 0.01, 30},
                   {"coldline", 0.007, 0.02, 0.10, 0.05, 90},
                   {"archive", 0.004, 0.05, 0.50, 0.50, 365}};
    write_chain_scenario(
        "'rucio': {'reaper': {'delete_time': 0, 'batch': 1000}}, 'workloads': [{'type': 'files', "
        "'rses': 'A', 'count': 100, 'size': '1GiB', 'lifetime': '15d'}, {'type': 'copies', "
        "'source': 'A', 'destination': 'B', 'count': 200}]");
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++) {
        const cJSON *run = bill(text_of("rses.A.class=%s", classes[i].name));
        double operations = (100 * classes[i].class_a + 200 * classes[i].class_b) / 1e4;
        assert_near(metric(run, "cloud.storage_usd"), 50 * classes[i].storage, 1e-4);
        assert_near(metric(run, "cloud.early_deletion_usd"),
                    100 * (classes[i].days - 15) / 30 * classes[i].storage, 1e-4);
        assert_near(metric(run, "cloud.retrieval_usd"), 200 * classes[i].retrieval, 1e-12);
        assert_near(metric(run, "cloud.operations_usd"), operations, 1e-12);
        assert_near(metric(run, "cloud.total_usd[month_2]"), 0, 0);
        assert_near(column_sum(rows_of("bills"), "usd"), metric(run, "cloud.total_usd"), 1e-12);
    }
}

static void storage_is_billed_from_arrival_month_by_month(void **state)
{
    write_chain_scenario("'workloads': [{'name': 't', 'type': 'transfers', 'source': 'B', "
                         "'destination': 'A', 'count': 1, 'size': '8640GB', 'start': '14d'}]");
    const double gib = 8640e9 / 0x1p30;
    const cJSON *run = bill("duration=75d; rses.A.region=europe-west3; rses.A.used=1000GiB");
    assert_near(metric(run, "cloud.storage_usd[month_1]"), (1000 + gib / 2) * 0.023, 1e-9);
    assert_near(metric(run, "cloud.storage_usd[month_2]"), (1000 + gib) * 0.023, 1e-9);
    assert_near(metric(run, "cloud.storage_usd[month_3]"), (1000 + gib) * 0.023 / 2, 1e-9);
    assert_true(isnan(metric(bill("seed=1"), "cloud.storage_usd[month_3]")));
    assert_near(metric(bill("workloads.t.keep=false; rses.A.class=coldline"), "cloud.total_usd"),
                gib * 3 * 0.007 + 1e-5, 1e-9);
    assert_near(
        metric(
            bill("cloud.prices={'storage/europe/standard': {'from': [0, 1000], 'usd': [1, 0.5]}}"),
            "cloud.storage_usd[month_2]"),
        1000 + (gib - 1000) * 0.5, 1e-9);
}

static void a_broken_transfer_pays_for_what_it_moved(void **state)
{
    write_download();
    const cJSON *run = bill("workloads.t.size=10GB; transfers.on_outage=fail; "
                            "faults.outages=[{'link': 'ab', 'start': 30, 'duration': 1}]");
    assert_near(metric(run, "cloud.egress_bytes"), 3e9, 1e-9);
}

static void a_missing_price_is_refused(void **state)
{
    write_download();
    assert_mentions(try_with(BUCKET "; rses.A.region=us-west1").err,
                    "rses.A.region|built-in table has no price \"storage/us-west1/standard\"");
    assert_mentions(try_with(BUCKET "; cloud.link=interconnect; cloud.regions.europe=asia").err,
                    "egress/interconnect/asia");
    assert_mentions(try_with(BUCKET "; rses.B.region=moon").err, "continent of \"moon\"");
    assert_mentions(try_with(BUCKET "; rses.B.attributes.continent=eu").err, "continent of B");
    assert_mentions(try_with("sites=[{'name': 'S', 'rse': 'A', 'region': 'europe'}]").err,
                    "sites.S.region|compute/europe");
    assert_mentions(try_with("cloud.prices={'egress/internet': {'usd': [1, 2]}}").err,
                    "tiers do not match");
    assert_mentions(try_with("cloud.prices={'storge/x': 1}").err, "no price has such a name");
    assert_refused("run s.json --set rses.A.type=cloud", "needs a \"region\"");

    write_json("own.json", "{'petaflow_prices': 1, 'prices': {'storage/standard': 1, "
                           "'class_a/standard': 0, 'class_b/standard': 0}}");
    outcome lacking = try_with(BUCKET "; cloud.price_file=own.json");
    assert_int_equal(lacking.status, 2);
    assert_mentions(lacking.err, "own.json has no price \"egress/internet/europe\"");
    assert_near(egress_of(3, "cloud.price_file=own.json; cloud.prices={'egress/internet': 2}"), 6,
                1e-12);
}

static void googles_catalogue_gives_the_built_in_bill(void **state)
{
    const char *catalogue = reference_data("gacs-profiles/20200910skus.json");
    if (!catalogue)
        skip();
    write_download();
    const char *const cases[] = {
        "rses.A.class=standard", "rses.A.class=archive; rses.A.region=europe-west3",
        "rses.B.region=australia-southeast1", "cloud.link=peering; rses.A.class=nearline"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *changes =
            text_of("rses.A.used=1PB; workloads.t.count=2000; workloads.t.size=10GB; %s", cases[i]);
        assert_near(
            metric(bill(text_of("%s; cloud.price_file=%s", changes, catalogue)), "cloud.total_usd"),
            metric(bill(changes), "cloud.total_usd"), 1e-12);
    }
}

RUN_TESTS(TEST(egress_is_priced_tier_by_tier), TEST(egress_depends_on_where_it_goes),
          TEST(each_class_has_its_charges), TEST(storage_is_billed_from_arrival_month_by_month),
          TEST(a_broken_transfer_pays_for_what_it_moved), TEST(a_missing_price_is_refused),
          TEST(googles_catalogue_gives_the_built_in_bill))
