#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/rse.h"
#include "support/support.h"
#include "workload/reads/popularity.h"

static double now_s;

static pf_did add_dataset(pf_catalog *catalog, pf_popularity *popularity, int number)
{
    pf_did dataset = PF_NONE;
    pf_collection_add(
        catalog, &(pf_collection_terms){.name = text_of("d%d", number), .lifetime_s = INFINITY},
        &dataset);
    pf_did_attach(catalog, dataset, (pf_did[]){pf_file_add(catalog, NULL, 1)}, 1);
    pf_popularity_add(popularity, dataset);
    return dataset;
}

static double share_of(pf_popularity *popularity, pf_did dataset)
{
    enum { DRAWS = 100000 };
    pf_random random = {1};
    int hits = 0;
    for (int i = 0; i < DRAWS; i++)
        hits += pf_popularity_draw(popularity, &random) == dataset;
    return (double)hits / DRAWS;
}

static void popularity_follows_zipf(void **state)
{
    g_autoptr(pf_catalog) catalog = pf_catalog_new(&now_s, 1);
    pf_popularity *popularity = pf_popularity_new(catalog, 1, INFINITY);
    pf_did datasets[4];
    for (int i = 0; i < 4; i++)
        datasets[i] = add_dataset(catalog, popularity, i);
    static const int ranks[] = {4, 2, 1, 3};
    for (int i = 0; i < 4; i++)
        assert_near(share_of(popularity, datasets[i]), 12.0 / 25 / ranks[i], 0.03);
    pf_popularity_free(popularity);
}

static void popularity_halves_with_age_and_outlives_the_newest(void **state)
{
    g_autoptr(pf_catalog) catalog = pf_catalog_new(&now_s, 1);
    pf_popularity *popularity = pf_popularity_new(catalog, 0, 10);
    pf_did older = PF_NONE;
    pf_did newest = PF_NONE;
    for (int i = 0; i < 5000; i++) {
        now_s = 10.0 * i;
        older = newest;
        newest = add_dataset(catalog, popularity, i);
    }
    assert_near(share_of(popularity, newest), 0.5, 0.02);
    assert_near(share_of(popularity, older), 0.25, 0.03);
    pf_collection_empty(catalog, newest);
    pf_collection_remove(catalog, newest);
    assert_near(share_of(popularity, older), 0.5, 0.02);
    pf_popularity_free(popularity);
}

static void a_cache_turns_misses_into_hits(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': "
                         "100, 'files': 1, 'size': '1MB'},"
                         "{'type': 'downloads', 'rse': 'C', 'count': 5000, 'interval': '1h', "
                         "'zipf': 0, 'cache': true}]");
    assert_near(metric(run_with("workloads.1.cache=false"), "downloads.hit_rate"), 0, 0);
    assert_near(metric(run_with(""), "downloads.hit_rate"), 1 - 100.0 / 5000, 1e-12);
    assert_near(column_sum(rows_of("storage_series"), "misses"), 100, 0);
    /* Under equal popularity, the hit rate is the share of the data that the cache holds: 39.5%. */
    const cJSON *run =
        run_with("rses.C.capacity=50MB; rses.C.min_free=10MB; rucio.reaper.need_lifetime=0");
    assert_near(metric(run, "downloads.hit_rate"), 0.395, 0.05);
    assert_near(metric(run_with("workloads.1.datasets=nothing"), "downloads.unserved"), 5000, 0);
}

static void uploads_join_their_dataset_when_they_arrive(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'uploads', 'client': 'a', 'rse_expression': 'B', "
                         "'count': 1, 'files': 4, 'size': '1GB',"
                         "'rules': [{'rse_expression': 'C'}]}]");
    const cJSON *run = run_with("");
    assert_near(number_in(rows_of("transfers"), 0, "ended_s"), 40, 1e-12);
    assert_near(metric(run, "storage.used_bytes[C]"), 4e9, 0);
    run = run_with("rses.B.capacity=3GB");
    assert_near(metric(run, "files.rejected"), 1, 0);
    assert_near(metric(run, "storage.used_bytes[C]"), 3e9, 0);
    assert_string_equal(petaflow("rses s.json '*'").out, "A\nB\nC\n");
    assert_refused("run s.json --set workloads.0.count=1e9", "at most a billion");
}

static void a_script_changes_limits_and_reports_refusals(void **state)
{
    write_chain_scenario(
        "'accounts': [{'name': 'ann'}], 'transfers': {'slots': 1}, 'workloads': ["
        "{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 20, 'size': 1, "
        "'max_rate': 1},"
        "{'type': 'script', 'steps': [{'at': 10.5, 'op': 'set_slots', 'source': 'A', 'slots': "
        "99},\n"
        "{'op': 'close', 'name': 'nothing'},"
        "{'op': 'add_files', 'files': [{'name': 'f', 'bytes': 0, 'rses': 'C'}]},"
        "{'op': 'add_rule', 'did': 'f', 'rse_expression': 'C', 'account': 'ann'},"
        "{'op': 'set_quota', 'account': 'ann', 'rse_expression': 'C', 'bytes': 1},"
        "{'op': 'set_availability', 'rse_expression': 'C', 'write': 'off'},"
        "{'op': 'add_rule', 'did': 'f', 'rse_expression': 'C', 'account': 'ann'},"
        "{'op': 'set_availability', 'rse_expression': 'C', 'write': 'on'},"
        "{'op': 'add_rule', 'did': 'f', 'rse_expression': 'C', 'account': 'ann'}]}]");
    assert_mentions(petaflow("run s.json").err,
                    "s.json:4: workloads.1.steps.nothing: close was refused: "
                    "DataIdentifierNotFound|InsufficientAccountLimit|RSEWriteBlocked");
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.last_end_s"), 11.5, 1e-12);
    assert_near(metric(run, "rules.ok"), 1, 0);
}

RUN_TESTS(TEST(popularity_follows_zipf), TEST(popularity_halves_with_age_and_outlives_the_newest),
          TEST(a_cache_turns_misses_into_hits), TEST(uploads_join_their_dataset_when_they_arrive),
          TEST(a_script_changes_limits_and_reports_refusals))
