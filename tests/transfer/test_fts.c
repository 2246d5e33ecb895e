#include "support/support.h"

/* Files that take one second each, however many run. */
#define FILES(to, keys)                                                                            \
    "{'type': 'transfers', 'source': 'A', 'destination': '" to                                     \
    "', 'size': 1, 'max_rate': 1, " keys "}"

static double last_end(const char *changes)
{
    return metric(run_with(changes), "transfers.last_end_s");
}

static void passes_come_every_two_seconds_within_every_limit(void **state)
{
    write_chain_scenario(
        "'fts': {}, 'workloads': [" FILES("B", "'count': 40") "," FILES("C", "'count': 40") "]");
    /* Ten slots a link until the optimizer has run: passes at 0, 2, 4 and 6. */
    assert_near(last_end(""), 7, 1e-9);
    assert_near(last_end("fts.interval=5"), 16, 1e-9);
    assert_near(last_end("fts.outbound=8"), 19, 1e-9);
    assert_near(last_end("fts.processes=5"), 31, 1e-9);
    assert_near(last_end("fts.storages=[{'rse': 'C', 'inbound': 4}]"), 19, 1e-9);
    assert_near(last_end("fts.links=[{'destination': 'B', 'max_active': 5}]"), 15, 1e-9);
    assert_near(last_end("transfers.pairs=[{'slots': 40}]"), 1, 1e-9);
}

static void the_optimizer_climbs_and_backs_off(void **state)
{
    write_chain_scenario(
        "'fts': {}, 'duration': '2h', 'workloads': [" FILES("B", "'count': 1e6") "]");
    assert_refused("run s.json --set fts.optimizer.interval=1ns", "fts.optimizer|lengthen");
    run_with("workloads.0.size=5");
    const cJSON *rows = rows_of("decisions");
    assert_near(number_in(rows, 0, "time_s"), 60, 0);
    assert_near(number_in(rows, 0, "slots"), 66, 0);
    assert_near(number_in(rows, 1, "slots"), 68, 0);
    assert_near(number_in(rows, cJSON_GetArraySize(rows) - 1, "slots"), 130, 0);

    run_with("workloads.0.size=5; faults.failures=[{'link': 'ab', 'probability': 0.2}]");
    rows = rows_of("decisions");
    assert_near(number_in(rows, cJSON_GetArraySize(rows) - 1, "slots"), 2, 0);
    assert_near(number_in(rows, 30, "success"), 80, 0.03);

    run_with("workloads.0.size=5; fts.storages=[{'rse': 'B', 'inbound_throughput': 30}]");
    assert_true(count_rows(rows_of("decisions"), "reason", "storage over its throughput cap") > 10);
}

static double share_of_first(const char *changes)
{
    run_with(changes);
    const cJSON *rows = rows_of("transfers");
    double done[2] = {0};
    for (const cJSON *row = rows->child; row; row = row->next)
        done[cJSON_GetObjectItem(row, "id")->valuedouble > 5000] +=
            cJSON_IsNumber(cJSON_GetObjectItem(row, "ended_s"));
    return done[0] / (done[0] + done[1]);
}

static void shares_and_priorities_divide_the_slots(void **state)
{
    write_chain_scenario("'fts': {'max_active': 2}, 'duration': 4000, 'workloads': [" FILES(
        "B", "'count': 5000, 'activity': 'x', 'vo': 'v'") "," FILES("B",
                                                                    "'count': 5000, 'activity': "
                                                                    "'y', 'vo': 'v'") "]");
    assert_near(share_of_first(""), 1, 0); /* unlisted activities share one queue */
    assert_near(share_of_first("fts.activity_shares={'x': 1, 'y': 3}"), 0.25, 0.1);
    assert_near(share_of_first("fts.activity_shares={'x': 9}; workloads.1.priority=4"), 0, 0);
    assert_near(share_of_first("fts.vo_shares={'v': 4}; workloads.1.vo=w; workloads.1.priority=5"),
                0.8, 0.04);
    assert_refused("run s.json --set fts.vo_shares.v=-1", "share \"-1\"");
    assert_refused("run s.json --set fts.min_active=3", "above max_active");
}

static void a_slow_transfer_times_out_and_is_retried(void **state)
{
    write_chain_scenario("'fts': {'retries': 2}, 'workloads': [" FILES("B", "'count': 1") "]");
    const cJSON *run = run_with("workloads.0.size=50MiB");
    assert_near(metric(run, "transfers.failed"), 3, 0);
    assert_near(metric(run, "transfers.retried"), 2, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 0, 0);
    const cJSON *rows = rows_of("transfers");
    assert_string_equal(text_in(rows, 2, "reason"), "it timed out");
    assert_near(number_in(rows, 2, "attempt"), 3, 0);
    assert_near(number_in(rows, 2, "ended_s"), 3 * (600 + 2 * 50) + 2 * 120, 1e-12);
    /* A timeout that never came does not prolong the run. */
    assert_near(metric(run_with(""), "run.simulated_s"), 1, 0);
    assert_near(metric(run_with("workloads.0.count=30; fts.max_wait=3"), "transfers.failed"), 10,
                0);
}

RUN_TESTS(TEST(passes_come_every_two_seconds_within_every_limit),
          TEST(the_optimizer_climbs_and_backs_off), TEST(shares_and_priorities_divide_the_slots),
          TEST(a_slow_transfer_times_out_and_is_retried))
