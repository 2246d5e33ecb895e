#include "support/support.h"

static void write_grid(void)
{
    write_json(
        "s.json",
        "{'petaflow': 1, 'grid': {'sites': 5, 'region_size': 3, 'latency': '10ms', 'tiers': ["
        "{'name': 'Big', 'share': 0.01, 'bandwidth': '1GB/s', 'latency': '1ms',"
        " 'rses': [{'name': '{site}_DISK', 'host': '{site}'}]},"
        "{'name': 'Small', 'bandwidth': '100MB/s', 'latency': '2ms',"
        " 'rses': [{'name': '{site}_DISK', 'host': '{site}', 'attributes': {'in': '{region}'}}],"
        " 'workloads': [{'type': 'transfers', 'name': '{site}', 'source': 'Big-0001_DISK',"
        " 'destination': '{site}_DISK', 'count': 1, 'size': '1GB'}]}]}}");
}

static void each_site_gets_its_patterns_and_its_route(void **state)
{
    write_grid();
    assert_string_equal(petaflow("rses s.json in=R0001").out, "Small-0002_DISK\nSmall-0004_DISK\n");
    const cJSON *run = run_with("seed=1");
    assert_near(metric(run, "workload.mean_duration_s[Small-0002]"), 10.003, 1e-9);
    assert_near(metric(run, "workload.mean_duration_s[Small-0001]"), 10.023, 1e-9);
    assert_near(metric(run_with("platform.links.Small-0002.bandwidth=200MB/s"),
                       "workload.mean_duration_s[Small-0002]"),
                5.003, 1e-9);
    assert_near(
        metric(run_with("grid.sites=40; grid.tiers.Small.workloads.0.count=2"), "transfers.done"),
        78, 0);
}

static void faults_are_named_once(void **state)
{
    write_grid();
    outcome result = try_with("grid.tiers.Small.rses.0.capacity=much");
    assert_int_equal(result.status, 2);
    assert_null(strstr(strstr(result.err, "capacity: ") + 1, "capacity: "));
    assert_refused("run s.json --set grid.sites=1", "2 tiers");
    assert_refused("run s.json --set grid.sites=1e9", "too large");
    assert_refused("run s.json --set platform=p.xml", "makes the platform");
    assert_refused("run s.json --set grid.tiers.Big.name=Small", "used twice");
    assert_refused("run s.json --set 'grid.tiers.Big.name=<b>'", "letters and digits");
    assert_refused("run s.json --set grid.tiers.Small.rses.0.name=same", "used twice");
}

static void the_atlas_day_has_its_proportions(void **state)
{
    const cJSON *sixth =
        petaflow_json("run '" PF_SOURCE_DIR "/workloads/atlas-day.json' --set grid.sites=25");
    assert_near(6 * metric(sixth, "transfers.done"), 3e6, 0.1);
    assert_near(6 * metric(sixth, "requests.done"), 1e6, 0.1);
    assert_near(6 * metric(sixth, "transfers.bytes"), 3e15, 0.1);
    assert_true(metric(sixth, "deletions.done") > 0 && metric(sixth, "tape.recalled_bytes") > 0 &&
                metric(sixth, "tape.written_bytes") > 0 && metric(sixth, "model.predictions") > 0);
}

/* Readers are told only of names that start as their pattern does. */
static void a_pattern_finds_its_datasets_however_it_starts(void **state)
{
    write_chain_scenario(
        "'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, 'files': 1,"
        "'size': 1, 'prefix': 'mc:raw'}, {'type': 'downloads', 'rse': 'A', 'count': 1, 'start': "
        "1}]");
    static const char *const filters[] = {"'raw'",           "'rax?w'",
                                          "'rax*w'",         "'x|raw'",
                                          "'rax{0}w'",       "'(?i)RAW'",
                                          "'rax(?#)?w'",     "{'pattern': ['red', 'raw']}",
                                          "{'scope': 'mc'}", "{'scope': 'm', 'pattern': '.a'}"};
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++)
        assert_near(
            metric(run_with(text_of("workloads.1.datasets=%s", filters[i])), "transfers.done"), 1,
            0);
    assert_near(metric(run_with("workloads.1.datasets='mc'"), "transfers.done"), 0, 0);
}

RUN_TESTS(TEST(each_site_gets_its_patterns_and_its_route), TEST(faults_are_named_once),
          TEST(the_atlas_day_has_its_proportions),
          TEST(a_pattern_finds_its_datasets_however_it_starts))
