#include "support/support.h"

static void fractions_of_a_batch_are_carried_over(void **state)
{
    write_chain_scenario(
        "'workloads': [{'name': 't', 'type': 'transfers', 'source': 'A', 'destination': 'B', "
        "'count': 5, 'interval': 10, 'batch': 0.75, 'size': 0}]");
    run_with("");
    assert_string_equal(column_of("transfers", "submitted_s"), "10 20 30 50 60");
    run_with("workloads.t.batch=2.5");
    assert_string_equal(column_of("transfers", "submitted_s"), "0 0 10 10 10");
    assert_refused("run s.json --set workloads.t.batch=0", "batch is 0");
    assert_refused("run s.json --set workloads.t.batch=1e-12", "over a billion intervals");
}

static void files_have_copies_and_lifetimes(void **state)
{
    write_chain_scenario("'duration': '1h', 'workloads': [{'name': 'f', 'type': 'files', 'rses': "
                         "['A', 'B', 'C'], 'count': 9000, 'size': 1, 'copies': [2, 1]}]");
    const cJSON *run = run_with("");
    assert_near(metric(run, "storage.used_bytes[A]"), 9000, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 3000, 0.05);
    assert_near(metric(run_with("workloads.f.shuffle=true"), "storage.used_bytes[C]"), 4000, 0.05);
    assert_near(metric(run_with("workloads.f.lifetime=1d; duration=2d"), "deletions.last_copies"),
                9000, 0);
    assert_near(
        metric(run_with("workloads.f.lifetime=3d; duration=2d; workloads.f.divide_lifetime=true"),
               "deletions.last_copies"),
        3000, 0.05);
    assert_near(metric(run_with("rses.A.capacity=10; workloads.f.copies=1"), "files.rejected"),
                8990, 0);
    assert_refused("run s.json --set workloads.f.copies=[1,1,1,1]", "longer than \"rses\"");
}

static void copies_pass_over_what_the_destination_has(void **state)
{
    write_chain_scenario(
        "'workloads': [{'type': 'files', 'rses': ['A', 'B'], 'count': 50, 'size': 1000, 'copies': "
        "[0, 1]}, {'name': 'f', 'type': 'files', 'rses': 'A', 'count': 1, 'size': 7},"
        "{'type': 'copies', 'source': 'A', 'destination': 'B', 'count': 10}]");
    assert_near(metric(run_with(""), "transfers.bytes"), 70, 0);
    assert_mentions(try_with("workloads.f.count=0").err, "10 copies were skipped");
}

static void background_traffic_takes_its_share(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': '10GB'}]");
    assert_near(
        metric(run_with("background=[{'link': 'ab', 'load': 0.75}]"), "transfers.last_end_s"), 400,
        1e-9);
    const char *cycle = "background=[{'link': 'ab', 'interval': 50, 'cycle': [0, 0.5]}]";
    assert_near(metric(run_with(cycle), "transfers.last_end_s"), 125, 1e-9);
    assert_near(metric(run_with(text_of("%s; network=cm02", cycle)), "transfers.last_end_s"), 125,
                1e-6);
    assert_near(metric(run_with("workloads.0.size=1TB; background=[{'link': 'ab', 'interval': 2, "
                                "'load': {'distribution': 'uniform', 'min': 0.2, 'max': 0.8}}]"),
                       "transfers.last_end_s"),
                20000, 0.02);
    assert_mentions(try_with("background=[{'link': 'ab'}, {'link': 'ab'}]").err,
                    "has a background already");
}

/* The mean of each, from its closed form. */
static void laws_and_limiters_give_their_means(void **state)
{
    const struct {
        const char *distribution;
        double mean;
    } cases[] = {
        {"'poisson', 'mean': 3.5, 'each': '1kB'", 3500},
        {"'geometric', 'p': 0.1", 9},
        {"'exponentiated_weibull', 'exponent': 2, 'shape': 1, 'scale': 1000", 1500},
        {"'normal', 'mean': 0, 'stddev': 1000, 'shift': 500", 500 + 1000 * sqrt(2 / G_PI)},
        {"'exponential', 'mean': 1000, 'step': 1000", 1000 / (G_E - 1)},
        {"'exponential', 'mean': 1000, 'ceiling': 1000, 'invert': true", 1000 / G_E},
        {"'exponential', 'mean': 1000, 'ceiling': 1000, 'wrap': 1", 1000 - 1000 / (G_E - 1)},
        {"'fixed', 'value': 137, 'ceiling': 55, 'wrap': 10, 'shift': 1", 31}};
    write_chain_scenario("'results': {'detail': 'summary'}, 'workloads': [{'type': 'files', "
                         "'rses': 'A', 'count': 100000, 'size': 1}]");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_near(metric(run_with(text_of("workloads.0.size={'distribution': %s}",
                                            cases[i].distribution)),
                           "storage.used_bytes[A]") /
                        1e5,
                    cases[i].mean, 0.015);
    assert_mentions(try_with("workloads.0.size={'distribution': 'geometric', 'p': 0}").err,
                    "size.p|too small");
    assert_mentions(
        try_with("workloads.0.size={'distribution': 'poisson', 'mean': 1, 'wrap': 1}").err,
        "need a \"ceiling\"");
}

RUN_TESTS(TEST(fractions_of_a_batch_are_carried_over), TEST(files_have_copies_and_lifetimes),
          TEST(copies_pass_over_what_the_destination_has), TEST(background_traffic_takes_its_share),
          TEST(laws_and_limiters_give_their_means))
