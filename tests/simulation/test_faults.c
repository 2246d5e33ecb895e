#include "support/support.h"

static void write_copies(void)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'C', "
                         "'count': 20000, 'interval': 10, 'size': '50MB'}]");
}

static void chances_of_failure_multiply_along_the_path(void **state)
{
    write_copies();
    const cJSON *run = run_with("faults.failures=[{'link': 'ab', 'probability': 0.2}, "
                                "{'rse_expression': 'B|C', 'probability': 0.5}]");
    assert_near(metric(run, "transfers.done"), 20000 * 0.8 * 0.5, 0.03);
    assert_near(metric(run, "storage.used_bytes[C]"), metric(run, "transfers.bytes"), 0);
}

static void a_pair_fails_by_its_own_chance_and_in_one_direction(void **state)
{
    write_copies();
    const char *pairs = "faults.failures=[{'source': 'A', 'destination': 'C', 'probability': 0.3}, "
                        "{'source': 'C', 'destination': 'A', 'probability': 1}, "
                        "{'link': 'ab', 'probability': 0.2}]";
    assert_near(metric(run_with(pairs), "transfers.done"), 20000 * 0.7 * 0.8, 0.02);
    assert_near(metric(run_with(text_of("%s; workloads.0.destination=B", pairs)), "transfers.done"),
                20000 * 0.8, 0.02);
    assert_near(metric(run_with(text_of("%s; workloads.0.source=B", pairs)), "transfers.done"),
                20000, 0);
    static const char *const faults[][2] = {
        {"'source': 'A'", "destination"},
        {"'source': 'A', 'destination': 'X'", "\"X\""},
        {"'source': 'A', 'destination': 'C', 'link': 'ab'", "link"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        outcome result =
            try_with(text_of("faults.failures=[{%s, 'probability': 0.5}]", faults[i][0]));
        assert_int_equal(result.status, 2);
        assert_mentions(result.err, faults[i][1]);
    }
}

static void an_outage_pauses_or_fails_transfers(void **state)
{
    static const char *const targets[] = {"'link': 'bc'", "'host': 'a'", "'rse_expression': 'C'"};
    write_copies();
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        const char *outage =
            text_of("workloads.0.count=5; faults.outages=[{%s, 'start': 10.5, 'duration': 15}]",
                    targets[i]);
        assert_near(metric(run_with(outage), "transfers.failed"), 0, 0);
        assert_near(number_in(rows_of("transfers"), 1, "ended_s"), 26.5, 1e-12);
        assert_near(metric(run_with(text_of("%s; fts={}", outage)), "transfers.failed"), 2, 0);
        assert_near(number_in(rows_of("transfers"), 1, "ended_s"), 10.5, 0);
    }
    write_file("state", "10.5 0\n25.5 1");
    write_file("p.xml", replaced(chain_platform, "'ab'", "'ab' state_file='state'"));
    assert_near(
        metric(run_with("workloads.0.count=5; transfers.on_outage=fail"), "transfers.failed"), 2,
        0);
    assert_refused(
        "run s.json --set 'faults.outages=[{\"link\": \"ba\", \"start\": 1, \"duration\": 1}]'",
        "no link \"ba\"");
}

static void drawn_outages_take_their_share_of_the_time(void **state)
{
    write_copies();
    const cJSON *run = run_with(
        "transfers.on_outage=fail; workloads.0.size=0; faults.outages=[{'link': 'ab', 'start': 0,"
        "'duration': {'distribution': 'exponential', 'mean': 10}, 'interval': {'distribution': "
        "'exponential', 'mean': 30}}]");
    assert_near(metric(run, "transfers.failed"), 20000 / 4.0, 0.06);
}

/* Ten files on A, under a rule with two copies on A and B. */
static void write_two_copies(const char *more)
{
    write_chain_scenario(text_of("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', "
                                 "'count': 1, 'files': 10, 'size': '1GB',"
                                 "'rules': [{'id': 'r', 'rse_expression': 'A|B', 'copies': 2}]}%s]",
                                 more));
}

static void only_an_unannounced_outage_sticks_rules(void **state)
{
    write_two_copies("");
    const char *outage = "fts={}; workloads.0.start=1; faults.outages=[{'rse_expression': 'B', "
                         "'start': 2, 'duration': '40d'}]";
    const cJSON *run = run_with(outage);
    assert_near(metric(run, "rules.ever_stuck"), 1, 0);
    assert_in_range(metric(run, "rules.max_completion_s"), 40 * 86400, 40 * 86400 + 10 * 3600);
    run = run_with(text_of("%s; faults.outages.0.announced=true", outage));
    assert_near(metric(run, "transfers.failed"), 0, 0);
    assert_near(metric(run, "rules.ok"), 1, 0);
}

static void rules_restore_lost_replicas(void **state)
{
    write_two_copies("");
    const cJSON *run =
        run_with("faults.losses=[{'rse_expression': 'A', 'start': '1h', 'count': 4}]");
    assert_near(metric(run, "replicas.lost"), 4, 0);
    assert_near(metric(run, "files.lost"), 0, 0);
    assert_near(metric(run, "storage.used_bytes[A]"), 10e9, 0);
    assert_int_equal(count_rows(rows_of("risks"), "outcome", "copied"), 4);

    assert_refused("run s.json --set 'faults.losses=[{\"rse_expression\": \"A\", \"start\": 0, "
                   "\"count\": 1, \"interval\": 60}]'",
                   "losses that repeat need an end");
    run = run_with("faults.losses=[{'rse_expression': 'A', 'start': '1h', 'fraction': 1}, "
                   "{'rse_expression': 'B', 'start': 3650, 'count': 3}]");
    assert_near(metric(run, "files.lost"), 3, 0);
    assert_near(metric(run, "storage.used_bytes[A]"), 7e9, 0);
    assert_int_equal(count_rows(rows_of("risks"), "outcome", "lost"), 3);
    assert_near(number_in(rows_of("rules"), 0, "locks_ok"), 14, 0);
}

static void a_drain_moves_rules_before_it_deletes(void **state)
{
    write_two_copies(", {'type': 'script', 'steps': [{'at': 3500, 'op': 'drain', 'rse_expression': "
                     "'A', 'to': 'C'}]}");
    /* Submitted at 3600, moved in 200 s, finished at 3810, cleaned and reaped at 3840, in 2 s. */
    const cJSON *run = run_with("");
    assert_near(metric(run, "drain.emptied_s[A]"), 342, 0);
    assert_near(metric(run, "storage.used_bytes[C]"), 10e9, 0);
    assert_near(metric(run, "files.at_risk"), 0, 0);

    run = run_with("workloads.0.rules=[{'rse_expression': 'A', 'locked': true}]");
    assert_near(metric(run, "deletions.last_copies"), 0, 0);
    assert_int_equal(count_rows(rows_of("risks"), "outcome", "copied"), 10);
    run_with("workloads.0.rules=[]");
    assert_int_equal(count_rows(rows_of("risks"), "outcome", "deleted"), 10);
    assert_mentions(petaflow("run s.json --set workloads.1.steps.0.to=B").err,
                    "InsufficientTargetRSEs|A is not empty");
}

RUN_TESTS(TEST(chances_of_failure_multiply_along_the_path),
          TEST(a_pair_fails_by_its_own_chance_and_in_one_direction),
          TEST(an_outage_pauses_or_fails_transfers),
          TEST(drawn_outages_take_their_share_of_the_time),
          TEST(only_an_unannounced_outage_sticks_rules), TEST(rules_restore_lost_replicas),
          TEST(a_drain_moves_rules_before_it_deletes))
