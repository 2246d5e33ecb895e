#include "support/support.h"

/* The client is on a. B reads at 20 MB/s and C at 10. */
static void write_testbed(void)
{
    write_chain_scenario(
        "'broker': {'elements': ['B', 'C'], 'policy': ['TRR = 1']}, 'workloads': [{'type': "
        "'brokered_files', 'client': 'a', 'client_rate': '100MB/s', 'count': 1, "
        "'size': '300MB', 'start': '2d', 'overhead': 0, 'reads': 2}]");
    write_file("s.json",
               replaced(replaced(read_file("s.json"), "\"host\": \"b\"",
                                 "\"host\": \"b\", \"read_bandwidth\": \"20MB/s\""),
                        "\"host\": \"c\"", "\"host\": \"c\", \"read_bandwidth\": \"10MB/s\""));
}

static double read_s(const char *changes)
{
    return metric(run_with(changes), "blocks.mean_read_s");
}

static void faster_elements_hold_more(void **state)
{
    write_testbed();
    assert_near(read_s("seed=1"), 300.0 / 30, 1e-3);
    assert_string_equal(column_of("placements", "goodness"), "1 0");
    assert_near(read_s("workloads.0.client_rate=15MB/s"), 300.0 / 20, 1e-9);
    assert_near(read_s("workloads.0.mode=best-resource"), 300.0 / 20, 1e-9);
    assert_near(read_s("workloads.0.mode=random"), 150.0 / 10, 1e-9);
    assert_near(read_s("rses.B.capacity=100MB"), 300.0 / 10, 1e-9);
}

static void the_forecast_looks_past_a_brief_load(void **state)
{
    write_testbed();
    write_file("load.csv", "time,load\n49h,0\n48h,0.9\n");
    const char *brief = "background=[{'rse': 'B', 'series': 'load.csv'}]; workloads.0.start=48.5h; "
                        "workloads.0.client_rate=1MB/s";
    assert_near(read_s(brief), 300.0 / 20, 1e-9);
    assert_near(read_s(text_of("%s; workloads.0.mode=decision", brief)), 300.0 / 10, 1e-9);
}

static void a_lasting_change_is_noticed_only_afterwards(void **state)
{
    write_testbed();
    const cJSON *run = run_with("duration=4d; workloads.0.count=0; background=[{'rse': 'B', "
                                "'changes': [{'at': '2d', 'load': 0.5}]}]");
    assert_near(metric(run, "broker.drastic_changes[B]"), 1, 0);
    assert_near(metric(run, "broker.drastic_changes[C]"), 0, 0);
    assert_near(metric(run, "broker.forecast_error[B]"), 10.0 / (20 + 10 + 10), 1e-9);
    assert_mentions(column_of("forecasts", "samples"), "288|144|72");
}

static void waves_and_regimes_have_their_means(void **state)
{
    static const char *const loads[] = {
        "'waves': [{'load': 0.6}]",
        "'regimes': [{'load': 0.4, 'mean_stay': 30}, {'load': 0, 'mean_stay': 10}]"};
    write_testbed();
    for (size_t i = 0; i < G_N_ELEMENTS(loads); i++)
        assert_near(read_s(text_of("workloads.0.client_rate=1; workloads.0.reads=1; "
                                   "workloads.0.size=14e12; broker.elements=['B']; "
                                   "background=[{'rse': 'B', %s}]",
                                   loads[i])),
                    1e6, 0.03);
}

static void clusters_aggregate_and_down_elements_are_passed_over(void **state)
{
    static const char *const cases[][2] = {
        {"mean", "15000000"}, {"worst", "10000000"}, {"best", "20000000"}};
    write_testbed();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        run_with(text_of("duration=1d; broker.elements=[{'nodes': ['B', 'C'], 'aggregate': '%s'}]",
                         cases[i][0]));
        assert_mentions(column_of("forecasts", "observed"), cases[i][1]);
    }
    assert_near(read_s("faults.outages=[{'host': 'c', 'start': '1d', 'duration': '9d'}]"),
                300.0 / 20, 1e-9);
    assert_near(metric(run_with("rses.B.capacity=1MB; rses.C.capacity=1MB"), "blocks.failed"), 1,
                0);
}

static void overwrites_leave_obsolete_replicas(void **state)
{
    write_testbed();
    const cJSON *run = run_with("workloads.0.replicas=2; workloads.0.overwrite_every=1");
    assert_near(metric(run, "blocks.obsolete_replicas"), 2, 0);
    assert_near(metric(run, "storage.used_bytes[B]") + metric(run, "storage.used_bytes[C]"), 3e8,
                0);
    run = run_with("workloads.0.overwrite_every=1; workloads.0.growth=2");
    assert_near(metric(run, "blocks.redistributions"), 1, 0);
    assert_near(metric(run, "blocks.mean_read_s"), (10 + 20) / 2.0, 1e-3);
    assert_near(metric(run, "storage.used_bytes[B]") + metric(run, "storage.used_bytes[C]"), 6e8,
                0);
    run = run_with("workloads.0.overwrite_every=1; workloads.0.growth=2; rses.B.capacity=250MB; "
                   "rses.C.capacity=250MB");
    assert_near(metric(run, "blocks.failed"), 1, 0);
    assert_near(metric(run, "blocks.reads"), 2, 0);
}

static void a_read_survives_the_loss_of_one_replica(void **state)
{
    write_testbed();
    const char *loss = "faults.losses=[{'rse_expression': 'B', 'start': '49h', 'fraction': 1}]";
    assert_near(metric(run_with(loss), "blocks.failed"), 2, 0);
    assert_near(read_s(text_of("%s; workloads.0.replicas=2", loss)), 300.0 / 10, 1e-9);
}

static void rules_and_the_conveyor_follow_the_forecast(void **state)
{
    write_testbed();
    const cJSON *run = run_with(
        "broker.rule_placement=forecast; workloads=[{'type': 'data_taking', 'rse_expression': 'A', "
        "'count': 20, 'files': 1, 'size': 1000, 'start': 1, 'rules': [{'rse_expression': 'B|C', "
        "'copies': 1}]}]");
    assert_near(metric(run, "storage.used_bytes[B]"), 20000, 0);
    run_with("rucio.source_selection=forecast; rses.C.read_bandwidth=40MB/s; workloads=[{'type': "
             "'listed_files', 'files': [{'name': "
             "'s:f', 'size': 1000}], 'places': [{'one_of': 'B'}, {'one_of': 'C'}]}, {'type': "
             "'script', 'steps': [{'at': 1, "
             "'op': 'add_rule', 'id': 'r', 'did': 's:f', 'rse_expression': 'A'}]}]");
    assert_string_equal(column_of("transfers", "source"), "C");
}

static void conflicts_and_bad_loads_are_named(void **state)
{
    write_testbed();
    outcome result = try_with("broker.policy=['TRR >= 0.6', 'R <= CP', 'WL >= TRR', 'Lat <= 0.9']");
    assert_int_equal(result.status, 2);
    assert_mentions(result.err, "meet \"TRR >= 0.6\" and \"WL >= TRR\";");
    assert_mentions(try_with("broker.policy=['TRR > speed']").err, "is no constraint");
    assert_mentions(try_with("background=[{'rse': 'A', 'load': 0.5}]").err,
                    "no bandwidth of its own");
    write_file("load.csv", "time,load\n0,50\n");
    assert_mentions(try_with("background=[{'rse': 'B', 'series': 'load.csv'}]").err,
                    "load.csv:2|from 0 to 1");
}

RUN_TESTS(TEST(faster_elements_hold_more), TEST(the_forecast_looks_past_a_brief_load),
          TEST(a_lasting_change_is_noticed_only_afterwards),
          TEST(waves_and_regimes_have_their_means),
          TEST(clusters_aggregate_and_down_elements_are_passed_over),
          TEST(overwrites_leave_obsolete_replicas), TEST(a_read_survives_the_loss_of_one_replica),
          TEST(rules_and_the_conveyor_follow_the_forecast), TEST(conflicts_and_bad_loads_are_named))
