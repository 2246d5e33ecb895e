/* What goes wrong with rules and replicas is counted and named, and a run ends with its work. */
#include "support/support.h"

/* A file of 1 GB on A, and further steps. To B it takes 10 s. */
static void write_script(const char *steps)
{
    write_chain_scenario(
        text_of("'workloads': [{'type': 'script', 'steps': [{'op': 'add_files', 'files': "
                "[{'name': 'f', 'bytes': '1GB', 'rses': 'A'}]}, %s]}]",
                steps));
}

#define RULE_FOR_B "{'at': 1, 'op': 'add_rule', 'id': 'r', 'did': 'f', 'rse_expression': 'B'}"
#define KEPT_ON_A "{'op': 'add_rule', 'id': 'keep', 'did': 'f', 'rse_expression': 'A'}"
#define IN_DATASET                                                                                 \
    "{'op': 'add_collection', 'name': 'd'}, {'op': 'attach', 'parent': 'd', 'children': 'f'}"
#define GREEDY_A "rses.A.attributes.greedyDeletion=true"

static void rules_that_end_unfinished_are_counted(void **state)
{
    write_script(RULE_FOR_B);
    const cJSON *run = run_with("workloads.0.steps.1.lifetime=100");
    assert_near(metric(run, "rules.expired_unfinished"), 1, 0);
    assert_mentions(notes_of(run, "rules_expired"),
                    "1 rule expired|1 of 1 copies (1.00 GB)|rule r");
    run = run_with("workloads.0.steps.1.lifetime=1000; duration=1h");
    assert_near(metric(run, "rules.expired_unfinished"), 0, 0);
    assert_string_equal(notes_of(run, "rules_expired"), "");
    assert_mentions(notes_of(run_with("duration=100"), "work_unfinished"),
                    "1 rule had not finished");

    write_script(RULE_FOR_B ", {'at': 50, 'op': 'delete_rule', 'id': 'r'}");
    run = run_with("");
    assert_near(metric(run, "rules.deleted_unfinished"), 1, 0);
    assert_mentions(notes_of(run, "rules_expired"), "deleted");

    write_script(IN_DATASET ", {'at': 1, 'op': 'add_rule', 'did': 'd', 'rse_expression': 'B'},"
                            "{'at': 500, 'op': 'detach', 'parent': 'd', 'children': 'f'}");
    assert_mentions(notes_of(run_with(""), "rules_expired"), "1 copies|detached");
    assert_near(metric(run_with("workloads.0.steps.1.lifetime=100"), "rules.expired_unfinished"), 1,
                0);
}

static void a_last_copy_counts_once_whatever_else_is_on_record(void **state)
{
    write_script(KEPT_ON_A "," RULE_FOR_B ", {'at': 60, 'op': 'delete_rule', 'id': 'keep'}");
    const cJSON *run = run_with(GREEDY_A "; faults.failures=[{'link': 'ab', 'probability': 1}]");
    assert_near(metric(run, "deletions.last_copies"), 1, 0);
    assert_mentions(notes_of(run, "last_copies_deleted"), "1 file (1.00 GB)|f, on A");
    assert_string_equal(notes_of(run_with(GREEDY_A), "last_copies_deleted"), "");

    write_script("{'op': 'add_rule', 'did': 'f', 'rse_expression': 'A|B', 'copies': 2, 'lifetime': "
                 "1000, 'purge_replicas': true}");
    run = run_with("");
    assert_near(metric(run, "deletions.done"), 2, 0);
    assert_near(metric(run, "deletions.last_copies"), 1, 0);

    /* A rule that comes while the reaper is at work saves nothing. */
    write_script(KEPT_ON_A ", {'at': 1, 'op': 'delete_rule', 'id': 'keep'},"
                           "{'at': 100, 'op': 'add_rule', 'did': 'f', 'rse_expression': 'A'}");
    assert_near(
        metric(run_with(GREEDY_A "; rucio.reaper.delete_time=500"), "deletions.last_copies"), 1, 0);

    write_script("{'at': 5, 'op': 'lose', 'file': 'f', 'rse': 'A'}");
    run = run_with("");
    assert_mentions(notes_of(run, "files_lost"), "1 file (1.00 GB)|f, on A at 5 s");
    assert_near(metric(run, "deletions.last_copies"), 0, 0);
}

static void reserved_space_is_no_deleted_data(void **state)
{
    write_chain_scenario(
        "'faults': {'failures': [{'link': 'ab', 'probability': 1}]},"
        "'sites': [{'name': 'S', 'rse': 'B', 'staging': 'carousel'}], 'workloads': ["
        "{'type': 'files', 'rses': 'A', 'count': 3, 'size': '1GB'},"
        "{'type': 'jobs', 'count': 2, 'inputs': {'rse': 'A'}}]");
    const cJSON *run = run_with("rses.B.capacity=10GB");
    assert_true(metric(run, "transfers.failed") > 0);
    assert_near(metric(run, "deletions.bytes"), 0, 0);
}

static void a_drain_spreads_a_dump_where_there_is_room(void **state)
{
    g_autoptr(GString) dump = g_string_new("file,location,size\n");
    for (int i = 0; i < 40; i++)
        g_string_append_printf(dump, "f%d,A,1000000000\n", i);
    write_file("dump.csv", dump->str);
    write_chain_scenario(
        "'workloads': [{'type': 'replicas', 'file': 'dump.csv', 'locked': true}, {'type': "
        "'script', "
        "'steps': [{'at': 10, 'op': 'drain', 'rse_expression': 'A', 'to': 'B|C'}]}]");
    const cJSON *run = run_with("rses.B.capacity=5GB; rses.C.capacity=35GB");
    assert_near(metric(run, "storage.used_bytes[A]"), 0, 0);
    assert_near(metric(run, "storage.used_bytes[C]"), 35e9, 0);
    assert_near(metric(run, "transfers.failed"), 0, 0);
    assert_string_equal(notes_of(run, "rules_expired"), "");
    assert_mentions(notes_of(run_with("workloads.0.locked=false"), "last_copies_deleted"),
                    "40 files");
    assert_mentions(
        notes_of(run_with("workloads.0.rules=[{'rse_expression': 'B|C'}]"), "input_reading"),
        "one block|NONE");
}

static void a_full_element_says_why_nothing_made_room(void **state)
{
    write_chain_scenario(
        "'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 9, 'interval': "
        "'1h', "
        "'files': 1, 'size': '1GB', 'rules': [{'rse_expression': 'A', 'lifetime': 1}]}]");
    const char *const cases[][2] = {
        {"rses.A.eviction=lru", "never acted|that is 0|rses.A.min_free"},
        {"rses.A.min_free=100MB", "that is 100.00 MB"},
        {"rses.A.min_free=2GB; rses.A.attributes.availability_delete=false", "deletion was off"},
        {"rses.A.min_free=2GB; workloads.0.rules.0.lifetime=unlimited", "locked"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_mentions(notes_of(run_with(text_of("rses.A.capacity=4.5GB; %s", cases[i][0])),
                                 "space_not_freed"),
                        cases[i][1]);
    const cJSON *run = run_with("rses.A.capacity=4.5GB; rses.A.min_free=2GB; rses.A.eviction=lru");
    assert_string_equal(notes_of(run, "space_not_freed"), "");
    assert_string_equal(notes_of(run, "unused_key"), "");
}

static double length_with(const char *changes)
{
    return metric(run_with(changes), "run.simulated_s");
}

static void a_run_waits_only_for_expiries_that_delete(void **state)
{
    write_script(RULE_FOR_B);
    const char *year = "workloads.0.steps.1.lifetime=365d";
    assert_near(length_with(year), 630, 0);
    assert_mentions(notes_of(run_with(year), "unused_key"), "lifetimes of 1 rules|duration");
    const char *const deleting[] = {"workloads.0.steps.1.purge_replicas=true",
                                    "rses.B.attributes.greedyDeletion=true",
                                    "rses.B.capacity=2GB; rses.B.min_free=1.5GB"};
    for (size_t i = 0; i < G_N_ELEMENTS(deleting); i++) {
        assert_near(metric(run_with(text_of("%s; %s", year, deleting[i])), "deletions.done"), 1, 0);
        assert_near(length_with(text_of("%s; %s; rses.B.attributes.availability_delete=false", year,
                                        deleting[i])),
                    630, 0);
    }
    /* While other work lasts, it expires on time. */
    write_script(RULE_FOR_B ", {'at': 5000, 'op': 'touch', 'file': 'f', 'rse': 'A'}");
    run_with("workloads.0.steps.1.lifetime=1000");
    assert_near(number_in(rows_of("rules"), 0, "removed_s"), 1020, 0);

    write_script(IN_DATASET);
    assert_near(length_with("workloads.0.start=7; workloads.0.steps.1.lifetime=365d"), 7, 0);
}

static void a_run_waits_only_for_repairs_that_can_work(void **state)
{
    write_script(RULE_FOR_B);
    const char *const hopeless[] = {
        "rses.B.capacity=1", "rucio.default_distance=unlimited",
        "faults.failures=[{'link': 'ab', 'probability': 1}]",
        "transfers.on_outage=fail; faults.outages=[{'host': 'b', 'start': 0, 'duration': "
        "'unlimited'}]",
        "workloads.0.steps.1.asynchronous=true; accounts=[{'name': 'ann', 'quotas': "
        "[{'rse_expression': 'B', 'bytes': 5}]}]; workloads.0.steps.1.account=ann"};
    for (size_t i = 0; i < G_N_ELEMENTS(hopeless); i++) {
        const cJSON *run = run_with(hopeless[i]);
        assert_near(metric(run, "rules.stuck"), 1, 0);
        assert_true(metric(run, "run.simulated_s") < 2 * 3600);
    }
    assert_near(
        metric(run_with("faults.failures=[{'link': 'ab', 'probability': 0.95}]"), "rules.ok"), 1,
        0);

    /* Room is made long after the rule has come to rest. */
    write_script("{'op': 'add_files', 'files': [{'name': 'old', 'bytes': '1GB', 'rses': 'B'}]},"
                 "{'op': 'add_rule', 'did': 'old', 'rse_expression': 'B', 'lifetime': '20d', "
                 "'purge_replicas': true}," RULE_FOR_B);
    assert_near(metric(run_with("rses.B.capacity=1GB"), "rules.ok"), 2, 0);
}

static void the_reaper_outlasts_outages_that_meet_its_every_retry(void **state)
{
    write_script(KEPT_ON_A ", {'at': 1, 'op': 'delete_rule', 'id': 'keep'}");
    run_with(
        GREEDY_A
        "; faults.outages=[{'rse_expression': 'A', 'start': 0, 'duration': 300, 'interval': 300}]");
    assert_near(number_in(rows_of("deletions"), 0, "time_s"), 3900, 0);
    const cJSON *run = run_with(
        GREEDY_A "; faults.outages=[{'rse_expression': 'A', 'start': 0, 'duration': 'unlimited'}]");
    assert_near(metric(run, "deletions.done"), 0, 0);
    assert_true(metric(run, "run.simulated_s") < 100);
}

static void an_update_changes_only_what_it_names(void **state)
{
    write_script(KEPT_ON_A ", {'at': 10, 'op': 'update_rule', 'id': 'keep', 'lifetime': 100}");
    assert_near(metric(run_with(GREEDY_A), "deletions.done"), 1, 0);
    const cJSON *run = run_with(GREEDY_A "; workloads.0.steps.1.locked=true");
    assert_near(metric(run, "deletions.done"), 0, 0);
    assert_mentions(notes_of(run, "unused_key"), "lifetime of the rule keep|locked");
    run = run_with(GREEDY_A "; workloads.0.steps.1.locked=true; workloads.0.steps.2.locked=false");
    assert_near(metric(run, "deletions.done"), 1, 0);
}

static void a_carousel_waits_for_deletion_without_a_timer(void **state)
{
    write_chain_scenario(
        "'sites': [{'name': 'S', 'rse': 'B', 'staging': 'carousel'}], 'workloads': ["
        "{'type': 'files', 'rses': 'A', 'count': 1, 'size': '1GB'},"
        "{'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A'}}, {'type': 'script', 'steps': ["
        "{'op': 'set_availability', 'rse_expression': 'B', 'deletion': 'off'},"
        "{'at': 9000, 'op': 'set_availability', 'rse_expression': 'B', 'deletion': 'on'}]}]");
    run_with("rses.B.capacity=10GB");
    assert_near(number_in(rows_of("deletions"), 0, "time_s"), 9000, 0);
    assert_near(length_with("rses.B.capacity=10GB; workloads.2.steps.1.deletion=off"), 9000, 0);
}

static void keys_without_effect_are_named(void **state)
{
    write_script(RULE_FOR_B);
    assert_string_equal(notes_of(run_with(""), "unused_key"), "");
    const char *const cases[][2] = {
        {"rucio.limits=[{'destination': 'C', 'max_transfers': 1}]", "rucio.limits.0|no request"},
        {"rucio.distances=[{'source': 'A', 'destination': 'C', 'distance': 3}]",
         "rucio.distances.0"},
        {"rucio.distances=[{'source': 'A', 'destination': 'B', 'distance': 3}, {'source': '*', "
         "'destination': '*', 'distance': 2}]",
         "rucio.distances.0|1 of the 2"},
        {"subscriptions=[{'name': 's', 'rules': [{'rse_expression': 'C'}]}]",
         "subscriptions.s|filter"},
        {"accounts=[{'name': 'ann', 'quotas': [{'rse_expression': 'B', 'bytes': 1}]}]",
         "account ann|no rule"},
        {"rses.B.eviction=lru; rses.B.min_free=1; rses.B.max_space=1",
         "rses.B.eviction|rses.B.min_free|rses.B.max_space"},
        {"rses.B.attributes.tombstone_delay=1h; rses.A.attributes.greedyDeletion=yes; "
         "rses.C.attributes.hop_penalty=1",
         "tombstone_delay|greedyDeletion|hop_penalty"},
        {"rucio.poller.interval=1; rucio.throttler.batch=5; rucio.hop_penalty=1",
         "rucio.poller|rucio.throttler|rucio.hop_penalty"},
        {"rucio.source_selection=least_loaded; rucio.source_ranking_strategies=PathDistance",
         "source_ranking_strategies"},
        {"workloads.0.steps.1={'op': 'set_limits', 'rse_expression': 'A'}",
         "steps.1|set_limits had no effect"},
        {"workloads.0.steps.1={'op': 'touch', 'file': 'f', 'rse': 'C'}", "touch had no effect"},
        {"workloads.0.steps.1={'op': 'add_files', 'files': [{'name': 'f', 'bytes': 1, 'rses': "
         "'C'}]}",
         "another size"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_mentions(notes_of(run_with(cases[i][0]), "unused_key"), cases[i][1]);
    assert_mentions(notes_of(run_with("duration=0.5"), "work_skipped"),
                    "steps.1|1 of the script's 2");
}

RUN_TESTS(TEST(a_carousel_waits_for_deletion_without_a_timer),
          TEST(rules_that_end_unfinished_are_counted),
          TEST(a_last_copy_counts_once_whatever_else_is_on_record),
          TEST(reserved_space_is_no_deleted_data), TEST(a_drain_spreads_a_dump_where_there_is_room),
          TEST(a_full_element_says_why_nothing_made_room),
          TEST(a_run_waits_only_for_expiries_that_delete),
          TEST(a_run_waits_only_for_repairs_that_can_work),
          TEST(the_reaper_outlasts_outages_that_meet_its_every_retry),
          TEST(an_update_changes_only_what_it_names), TEST(keys_without_effect_are_named))
