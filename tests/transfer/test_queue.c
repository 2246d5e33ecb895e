#include "support/support.h"

static void a_pair_serves_its_queue_in_order(void **state)
{
    write_chain_scenario(
        "'transfers': {'slots': 1}, 'workloads': ["
        "{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 1, 'size': '300MB', "
        "'start': 0.5},"
        "{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 2, 'size': '100MB'}]");
    petaflow_json("run s.json");
    const cJSON *rows = rows_of("transfers");
    static const double expected[][3] = {{0, 0, 1}, {0, 1, 2}, {0.5, 2, 5}};
    for (int i = 0; i < 3; i++) {
        assert_near(number_in(rows, i, "submitted_s"), expected[i][0], 1e-9);
        assert_near(number_in(rows, i, "started_s"), expected[i][1], 1e-9);
        assert_near(number_in(rows, i, "ended_s"), expected[i][2], 1e-9);
    }
}

static void the_most_exact_limit_wins(void **state)
{
    write_chain_scenario(
        "'transfers': {'slots': 1, 'pairs': [{'source': 'A', 'destination': 'B', 'slots': 4},"
        "{'source': 'A', 'slots': 3}, {'destination': 'C', 'slots': 2}]},"
        "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 12, "
        "'size': 1, 'max_rate': 1}]");
    static const char *const pairs[] = {"BA", "BC", "AC", "AB"};
    for (int slots = 1; slots <= 4; slots++) {
        const char *ends = pairs[slots - 1];
        const cJSON *run = petaflow_json(
            text_of("run s.json --set workloads.0.source=%c --set workloads.0.destination=%c",
                    ends[0], ends[1]));
        assert_near(metric(run, "transfers.last_end_s"), 12.0 / slots, 1e-9);
    }
}

static void a_full_destination_fails_transfers(void **state)
{
    write_chain_scenario("'transfers': {'slots': 1}, 'workloads': [{'type': 'transfers', 'source': "
                         "'A', 'destination': 'B', 'count': 5, 'size': '1GB'}]");
    const char *full = "run s.json --set rses.B.capacity=4GB --set rses.B.used=1GB";
    assert_mentions(petaflow(full).err, "2 transfers failed because B was full");
    const cJSON *run = petaflow_json(full);
    assert_near(metric(run, "transfers.done"), 3, 0);
    assert_near(metric(run, "transfers.failed"), 2, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 4e9, 0);
    assert_string_equal(text_in(rows_of("transfers"), 4, "reason"), "the destination is full");
    assert_near(
        metric(petaflow_json(text_of("%s --set workloads.0.keep=false", full)), "transfers.done"),
        5, 0);
}

static void the_duration_leaves_transfers_unfinished(void **state)
{
    write_chain_scenario("'duration': 15, 'transfers': {'slots': 1},"
                         "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 3, 'size': '1GB'}]");
    for (int i = 0; i < 2; i++) {
        const cJSON *run = petaflow_json(i ? "run s.json --set network.model=cm02" : "run s.json");
        assert_near(metric(run, "transfers.unfinished"), 2, 0);
        assert_near(metric(run, "run.simulated_s"), 15, 0);
        assert_near(metric(run, "links.bytes[ab]"), 1.5e9, 1e-9);
        const cJSON *rows = rows_of("transfers");
        assert_string_equal(text_in(rows, 1, "state"), "active");
        assert_string_equal(text_in(rows, 2, "state"), "queued");
        assert_true(isnan(number_in(rows, 2, "started_s")));
    }
}

static void poisson_arrivals_wait_as_queueing_theory_says(void **state)
{
    write_chain_scenario("'results': {'detail': 'summary'}, 'workloads': [{'type': 'transfers', "
                         "'source': 'A', 'destination': 'B',"
                         "'count': 100000, 'size': '100MB', 'interval': {'distribution': "
                         "'exponential', 'mean': 2}}]");
    /* A load of one half on files of 1 s: M/D/1 waits 0.5 s, and processor sharing takes 2 s. */
    assert_near(
        metric(petaflow_json("run s.json --set transfers.slots=1"), "transfers.mean_wait_s"), 0.5,
        0.04);
    assert_near(metric(petaflow_json("run s.json"), "transfers.mean_duration_s"), 2, 0.02);
}

RUN_TESTS(TEST(a_pair_serves_its_queue_in_order), TEST(the_most_exact_limit_wins),
          TEST(a_full_destination_fails_transfers), TEST(the_duration_leaves_transfers_unfinished),
          TEST(poisson_arrivals_wait_as_queueing_theory_says))
