#include "support/support.h"

/* A file of 1 GB on `rses`, and at 100 s a rule for it on C. From A or B it takes 20 s. */
static void write_rule_for(const char *rses)
{
    write_chain_scenario(
        text_of("'workloads': [{'type': 'script', 'steps': ["
                "{'op': 'add_files', 'files': [{'name': 'f', 'bytes': '1GB', 'rses': [%s]}]},"
                "{'at': 100, 'op': 'add_rule', 'id': 'r', 'did': 'f', 'rse_expression': 'C'}]}]",
                rses));
}

static double completion(const char *changes)
{
    return metric(run_with(changes), "rules.max_completion_s") + 100;
}

static const char *first_source(const char *changes)
{
    run_with(changes);
    return text_in(rows_of("transfers"), 0, "source");
}

static void a_rule_waits_for_each_daemons_round(void **state)
{
    write_rule_for("'A'");
    /* The submitter at 600, the arrival at 620, the finisher at 630. */
    assert_near(completion(""), 630, 0);
    assert_near(completion("rucio.use_poller=true"), 900, 0);
    assert_near(completion("rucio.submitter.interval=0; rucio.finisher.interval=0"), 120, 1e-12);
    assert_near(completion("rucio.submitter.interval=0; workloads.0.steps.1.asynchronous=true"),
                150, 0);
    assert_string_equal(text_in(rows_of("transfers"), 0, "file"), "f");
    assert_string_equal(text_in(rows_of("rules"), 0, "state"), "OK");
}

static void each_policy_picks_its_source(void **state)
{
    write_rule_for("'A', 'B'");
    write_file("p.xml", replaced(chain_platform, "'ab'", "'ab' latency='1s'"));
    const char *far_b = "rucio.distances=[{'source': 'B', 'destination': 'C', 'distance': 2}]";
    assert_string_equal(first_source(far_b), "A");
    assert_string_equal(first_source(text_of("%s; rucio.source_selection=least_latency", far_b)),
                        "B");
    assert_string_equal(first_source(text_of("%s; rses.A.attributes.rse_type=TAPE", far_b)), "B");
    assert_string_equal(
        first_source(text_of("%s; rses.A.attributes.availability_read=false", far_b)), "B");
    assert_string_equal(
        first_source(text_of("%s; workloads.0.steps.1.source_replica_expression=B", far_b)), "B");

    write_file("s.json", replaced(read_file("s.json"), "\"C\"}]}]",
                                  "\"C\"}]}, {\"type\": \"transfers\", \"source\": \"A\", "
                                  "\"destination\": \"B\", \"count\": 1, \"size\": \"1TB\"}]"));
    run_with(text_of("%s; rucio.source_selection=least_loaded", far_b));
    assert_string_equal(text_in(rows_of("transfers"), 1, "source"), "B");
}

static void a_failing_source_gives_way(void **state)
{
    write_rule_for("'A', 'B'");
    const char *broken_a = "rucio.distances=[{'source': 'B', 'destination': 'C', 'distance': 2}]; "
                           "faults.failures=[{'rse_expression': 'A', 'probability': 1}]";
    /* Another disk is tried within the job. A tape is tried only after the disk has failed twice.
     */
    assert_near(metric(run_with(broken_a), "requests.retried"), 0, 0);
    assert_string_equal(text_in(rows_of("transfers"), 1, "source"), "B");
    assert_near(metric(run_with(text_of("%s; rses.B.attributes.rse_type=TAPE", broken_a)),
                       "requests.retried"),
                2, 0);
    assert_string_equal(text_in(rows_of("transfers"), 2, "source"), "B");
}

static void a_rule_that_cannot_be_met_ends_stuck_and_is_listed(void **state)
{
    write_rule_for("'A'");
    const cJSON *run = run_with("rses.C.capacity=1; duration=2h");
    assert_near(metric(run, "transfers.failed"), 4, 0);
    assert_near(metric(run, "rules.stuck"), 1, 0);
    assert_mentions(petaflow("run s.json --set rses.C.capacity=1").err,
                    "the rule r for 1 of f on C is STUCK|the destination is full");
    assert_mentions(petaflow("run s.json --set rucio.default_distance=unlimited").err,
                    "STUCK|no available replica");
    assert_mentions(petaflow("run s.json --set workloads.0.steps.1.copies=2").err,
                    "was refused|InsufficientTargetRSEs");
    assert_string_equal(text_in(rows_of("rules"), 0, "state"), "REFUSED");
}

#define VIA_B                                                                                      \
    "rses.B.attributes.available_for_multihop=true; rucio.distances=[{'source': 'A', "             \
    "'destination': 'C', 'distance': %s}]"

static void multihop_pays_its_penalty_and_leaves_a_copy_for_two_hours(void **state)
{
    write_rule_for("'A'");
    assert_near(metric(run_with(text_of(VIA_B, "11")), "requests.multihop"), 0, 0);
    assert_near(metric(run_with(text_of(VIA_B "; rses.B.attributes.hop_penalty=5", "11")),
                       "requests.multihop"),
                1, 0);
    assert_near(metric(run_with(text_of(VIA_B "; rses.B.attributes.rse_type=TAPE", "13")),
                       "requests.multihop"),
                0, 0);

    assert_near(completion(text_of(VIA_B "; rses.B.attributes.greedyDeletion=true", "13")), 630, 0);
    const cJSON *hops = rows_of("transfers");
    assert_string_equal(text_in(hops, 1, "source"), "B");
    assert_near(number_in(hops, 1, "started_s"), 610, 1e-12);
    const cJSON *deleted = rows_of("deletions");
    assert_string_equal(text_in(deleted, 0, "origin"), "multihop");
    assert_near(number_in(deleted, 0, "time_s"), 600 + 7200 + 60 + 1, 0);
}

static void deleting_a_rule_cancels_its_transfer(void **state)
{
    write_rule_for("'A'");
    write_file("s.json",
               replaced(read_file("s.json"), "\"C\"}]}]",
                        "\"C\"}, {\"at\": 605, \"op\": \"delete_rule\", \"id\": \"r\"}]}]"));
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.cancelled"), 1, 0);
    assert_near(metric(run, "links.bytes[bc]"), 250e6, 1e-9);
    assert_near(metric(run, "storage.used_bytes[C]"), 0, 0);
    assert_near(metric(run_with("network=cm02"), "transfers.cancelled"), 1, 0);
}

static int submitted_at(double time_s)
{
    int count = 0;
    for (const cJSON *row = rows_of("transfers")->child; row; row = row->next)
        count += cJSON_GetObjectItem(row, "submitted_s")->valuedouble == time_s;
    return count;
}

static void the_throttler_refills_below_four_fifths(void **state)
{
    /* Four datasets of six files. They move one at a time, and each takes 400 s. */
    write_chain_scenario("'transfers': {'slots': 1}, 'rucio': {'limits': [{'destination': 'C', "
                         "'max_transfers': 10}]},"
                         "'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 4, "
                         "'files': 6, 'size': '20GB', 'start': 1,"
                         "'rules': [{'rse_expression': 'C'}]}]");
    assert_near(metric(run_with(""), "rules.ok"), 4, 0);
    assert_int_equal(submitted_at(600), 10);
    assert_int_equal(submitted_at(1200), 0); /* nine are active */
    assert_int_equal(submitted_at(1800), 3); /* seven are */
    run_with("rucio.limits.0.strategy=grouped_fifo");
    assert_int_equal(submitted_at(600), 12);
    run_with("rucio.limits=[{'source': 'A', 'max_transfers': 2}]");
    assert_int_equal(submitted_at(600), 2);
    run_with("rucio.limits.0.activity=other");
    assert_int_equal(submitted_at(600), 24);
}

/* Four datasets of six files of 1 GB on A, each with a rule for B and one for C. */
static void write_two_destinations(void)
{
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 4, "
                         "'files': 6, 'size': '1GB', 'start': 1,"
                         "'rules': [{'rse_expression': 'B'}, {'rse_expression': 'C'}]}]");
}

static int first_round_to(const char *destination)
{
    const cJSON *rows = rows_of("transfers");
    int count = 0;
    for (int i = 0; i < cJSON_GetArraySize(rows); i++)
        count += number_in(rows, i, "submitted_s") == 600 &&
                 strcmp(text_in(rows, i, "destination"), destination) == 0;
    return count;
}

static void every_limit_applies_and_one_can_be_shared(void **state)
{
    write_two_destinations();
    const cJSON *run = run_with("rucio.limits=[{'source': 'A', 'max_transfers': 10}, "
                                "{'destination': 'B', 'max_transfers': 2}]");
    assert_int_equal(first_round_to("B"), 2);
    assert_int_equal(first_round_to("C"), 8);
    assert_near(metric(run, "rules.ok"), 8, 0);
    run_with("rucio.limits=[{'destination': '*', 'max_transfers': 9}, {'destination': 'C', "
             "'max_transfers': 3}]");
    assert_int_equal(first_round_to("B"), 9);
    assert_int_equal(first_round_to("C"), 3);
    run = run_with("rucio.limits=[{'destination': 'B|C', 'max_transfers': 6, 'shared': true}]");
    assert_int_equal(submitted_at(600), 6);
    assert_near(metric(run, "rules.ok"), 8, 0);
}

static void a_closed_destination_takes_no_places(void **state)
{
    write_two_destinations();
    write_file("s.json", replaced(read_file("s.json"), "}]}]",
                                  "}]}, {\"type\": \"script\", \"steps\": ["
                                  "{\"at\": 100, \"op\": \"set_availability\", \"rse_expression\": "
                                  "\"B\", \"write\": \"off\"},"
                                  "{\"at\": 9000, \"op\": \"set_availability\", "
                                  "\"rse_expression\": \"B\", \"write\": \"on\"}]}]"));
    assert_near(metric(run_with("rucio.limits=[{'source': 'A', 'max_transfers': 4}]"), "rules.ok"),
                8, 0);
    assert_int_equal(first_round_to("C"), 4);
}

static void a_request_reads_the_source_that_its_limit_counted(void **state)
{
    write_chain_scenario(
        "'rucio': {'limits': [{'source': 'A', 'max_transfers': 1}]}, 'workloads': "
        "[{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, 'files': 40, 'size': '1MB', "
        "'container': 'all',"
        "'rules': [{'rse_expression': 'B'}]}, {'type': 'script', 'steps': [{'at': '1d', "
        "'op': 'add_rule', 'did': 'all', 'rse_expression': 'C'}]}]");
    run_with("");
    const cJSON *rows = rows_of("transfers");
    double last_s = -1;
    for (int i = 0; i < cJSON_GetArraySize(rows); i++) {
        if (strcmp(text_in(rows, i, "source"), "A") != 0)
            continue;
        assert_true(number_in(rows, i, "submitted_s") > last_s);
        last_s = number_in(rows, i, "submitted_s");
    }
    assert_true(last_s > 86400);
}

static void volume_and_deadline_release_more_under_grouped_fifo(void **state)
{
    write_two_destinations();
    const char *to_c =
        "rucio.limits=[{'destination': 'C', 'max_transfers': 2, 'volume': '20GB', 'deadline': 1}]";
    assert_mentions(notes_of(run_with(to_c), "unused_key"),
                    "limits.0.volume|limits.0.deadline|grouped_fifo");
    assert_int_equal(first_round_to("C"), 2);
    /* One dataset by the count, and two more that fit in 20 GB beside it. */
    const cJSON *run = run_with(text_of("%s; rucio.limits.0.strategy=grouped_fifo", to_c));
    assert_int_equal(first_round_to("C"), 18);
    assert_null(strstr(notes_of(run, "unused_key"), "0.volume"));

    /* A dataset has twelve requests. */
    const char *from_a =
        "rucio.limits=[{'source': 'A', 'max_transfers': 2, 'strategy': 'grouped_fifo'}]";
    run_with(text_of("%s; rucio.limits.0.deadline=1000", from_a));
    assert_int_equal(submitted_at(600), 12);
    assert_int_equal(submitted_at(1200), 36);
    run_with(text_of("%s; rucio.throttler.interval=1h; workloads.0.count=5", from_a));
    assert_int_equal(submitted_at(7200), 48);
}

static void the_criteria_for_sources_are_a_list(void **state)
{
    write_rule_for("'A', 'B'");
    const char *near_tape = "rucio.distances=[{'source': 'A', 'destination': 'C', 'distance': 2}]; "
                            "rses.B.attributes.rse_type=TAPE";
    assert_string_equal(first_source(near_tape), "A");
    assert_string_equal(
        first_source(text_of("%s; rucio.source_ranking_strategies=['SkipBlocklistedRSEs', "
                             "'PathDistance', 'PreferDiskOverTape']",
                             near_tape)),
        "B");
    assert_string_equal(
        first_source(
            text_of("%s; rucio.source_ranking_strategies=['PreferDiskOverTape', 'PathDistance']",
                    near_tape)),
        "A");
    assert_refused("check s.json --set rucio.source_ranking_strategies=PathDistanse",
                   "did you mean \"PathDistance\"");
    assert_refused("check s.json --set rucio.source_ranking_strategies=FailureRate",
                   "not simulated");
}

RUN_TESTS(TEST(every_limit_applies_and_one_can_be_shared),
          TEST(a_closed_destination_takes_no_places),
          TEST(a_request_reads_the_source_that_its_limit_counted),
          TEST(volume_and_deadline_release_more_under_grouped_fifo),
          TEST(the_criteria_for_sources_are_a_list), TEST(a_rule_waits_for_each_daemons_round),
          TEST(each_policy_picks_its_source), TEST(a_failing_source_gives_way),
          TEST(a_rule_that_cannot_be_met_ends_stuck_and_is_listed),
          TEST(multihop_pays_its_penalty_and_leaves_a_copy_for_two_hours),
          TEST(deleting_a_rule_cancels_its_transfer), TEST(the_throttler_refills_below_four_fifths))
