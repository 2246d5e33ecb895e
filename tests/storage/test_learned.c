#include "base/chance/random.h"
#include "support/support.h"

/* A shares 20 MB/s among its reads, which come in bursts of 1 to 8 files of 200 MB. */
static void write_model_and_scenario(void)
{
    g_autoptr(GString) log = g_string_new("source,destination,size,t_start,t_end\n");
    pf_random random = pf_random_stream(1, "test", "bursts");
    for (int start_s = 0; start_s < 200000; start_s += 1000)
        for (int files = 1 + (int)pf_random_below(&random, 8), i = 0; i < files; i++)
            g_string_append_printf(log, "A,B,2e8,%d,%d\n", start_s, start_s + 10 * files);
    write_file("log.csv", log->str);
    petaflow_json("train log.csv -o m");
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': 2e8}]");
}

static double mean_s(const char *changes)
{
    return metric(run_with(text_of("rses.A.model=m; %s", changes)), "transfers.mean_duration_s");
}

static void a_model_overrides_the_disk_and_follows_its_load(void **state)
{
    write_model_and_scenario();
    assert_near(mean_s("rses.A.read_bandwidth=1MB/s"), 10, 0.01);
    assert_near(mean_s("workloads.0.count=6"), 60, 0.01);
    assert_near(mean_s("workloads.0.count=60; transfers.slots=3"), 30, 0.01);
    assert_near(mean_s("workloads.0.count=6; network=cm02"), 60, 0.01);
    assert_near(mean_s("rses.B.model=m"), 10, 0.01);
    assert_near(mean_s("rses.C.model=m; rses.C.like=A; workloads.0.source=C"), 10, 0.01);
    const char *both =
        "workloads=[{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 4, 'size': "
        "2e8},"
        "{'type': 'transfers', 'source': 'C', 'destination': 'D', 'count': 4, 'size': 2e8}]";
    const char *alike =
        "rses=[{'name': 'A', 'host': 'a', 'model': 'm'}, {'name': 'B', 'host': 'b'},"
        "{'name': 'C', 'host': 'c', 'model': 'm', 'like': 'A'}, {'name': 'D', 'host': 'c', "
        "'model': 'm', 'like': 'B'}]";
    /* Each has its own load of four, and not eight together. */
    assert_near(mean_s(text_of("%s; %s", alike, both)), 40, 0.01);
    assert_refused("run s.json --set rses.C.model=m --set rses.C.like=Q",
                   "no storage element \"Q\"");
    assert_refused("run s.json --set rses.C.model=s.json", "s.json|not a model");
}

static void speedup_scales_and_links_still_contend(void **state)
{
    write_model_and_scenario();
    double alone_s = mean_s("seed=1");
    assert_near(mean_s("rses.A.speedup=2"), alone_s / 2, 1e-9);
    assert_near(mean_s("rses.A.speedup=4; rses.B.model=m"), mean_s("rses.B.model=m") / 2, 1e-9);
    assert_near(mean_s("rses.A.speedup=1000; workloads.0.count=4"), 8, 1e-9);
    assert_near(mean_s("platform={'file': 'p.xml', 'links': {'ab': {'bandwidth': '1MB/s'}}}"), 200,
                1e-9);
    assert_near(mean_s("platform={'file': 'p.xml', 'links': {'ab': {'latency': 3}}}"), alone_s,
                1e-9);
    assert_near(mean_s("rses.A.combine=sum"), alone_s + 2, 1e-9);
    assert_near(
        metric(run_with("rses.A.stream_rate=1MB/s; rses.A.speedup=4"), "transfers.mean_duration_s"),
        50, 1e-9);
}

static void load_cannot_run_away(void **state)
{
    write_model_and_scenario();
    /* Ten times what A can serve: were the learned law extrapolated, no transfer would ever end. */
    const cJSON *run = run_with(
        "rses.A.model=m; workloads.0.count=3000; workloads.0.interval=1; transfers.slots=9999;"
        "platform={'file': 'p.xml', 'links': {'ab': {'bandwidth': 1e12}}}");
    assert_true(metric(run, "transfers.last_end_s") <= 3000 + 80.01);
    assert_true(metric(run, "transfers.mean_duration_s") > 10);
    assert_true(metric(run, "model.outside_training") > 2900);
    assert_near(metric(run_with("rses.A.model=m; workloads.0.count=8"), "model.outside_training"),
                0, 0);
}

static void failed_transfers_leave_no_load_behind(void **state)
{
    write_model_and_scenario();
    const cJSON *run = run_with(
        "rses.A.model=m; workloads.0.count=200; transfers.slots=2; fts={'retries': 9};"
        "transfers.pairs=[{'slots': 2}]; faults.failures=[{'link': 'ab', 'probability': 0.5}]");
    assert_true(metric(run, "transfers.failed") > 100);
    assert_near(metric(run, "model.outside_training"), 0, 0);
}

static double rate_seen_by_broker(double load)
{
    const cJSON *run = run_with(text_of("rses.A.model=m; background=[{'rse': 'A', 'load': %g}]; "
                                        "broker={'elements': ['A']}; duration=3d; workloads=[]",
                                        load));
    assert_near(metric(run, "model.predictions"), 0, 0);
    const cJSON *forecasts = rows_of("forecasts");
    double rate = NAN;
    for (int i = 0; i < cJSON_GetArraySize(forecasts); i++)
        if (g_str_equal(text_in(forecasts, i, "parameter"), "read_rate"))
            rate = number_in(forecasts, i, "observed");
    return rate;
}

static void other_peoples_load_slows_it_and_the_broker_sees_that(void **state)
{
    write_model_and_scenario();
    assert_near(mean_s("background=[{'rse': 'A', 'load': 0.75}]"), 40, 0.01);
    double idle = rate_seen_by_broker(0);
    /* The broker asks about a size and a peer that training did not have. */
    assert_near(idle, 20e6, 0.05);
    assert_near(rate_seen_by_broker(0.5), idle / 2, 1e-6);
}

RUN_TESTS(TEST(other_peoples_load_slows_it_and_the_broker_sees_that),
          TEST(a_model_overrides_the_disk_and_follows_its_load),
          TEST(speedup_scales_and_links_still_contend), TEST(load_cannot_run_away),
          TEST(failed_transfers_leave_no_load_behind))
