#include "support/support.h"

static void bad_usage_says_what_to_type(void **state)
{
    assert_refused("", "petaflow help");
    assert_refused("rnu", "did you mean \"run\"");
    assert_refused("run", "petaflow run SCENARIO");
    assert_refused("run a b", "petaflow run SCENARIO");
    assert_refused("run a --sed 1", "did you mean \"--se");
    assert_refused("run a --db", "--db needs a value");
    assert_refused("run absent.json", "absent.json|No such file");
    assert_refused("check .", "Is a directory");
    assert_refused("help nothing-like-it", "no help");
    assert_refused("validate flwo", "did you mean \"flow\"");
    write_file("empty", "");
    assert_refused("check empty", "empty: is empty");
}

static void help_comes_from_the_tables(void **state)
{
    assert_mentions(petaflow("--version").out, "petaflow |(SimGrid ");
    assert_mentions(petaflow("--help").out, "replay|validate|metrics");
    assert_mentions(petaflow("replay --help").out, "-o, --output OUT.csv");
    assert_mentions(petaflow("help scenario").out,
                    "stream_rate (rate or distribution; default unlimited)");
    assert_mentions(petaflow("help network").out, "flow|tcp|cm02|lv08");
    assert_mentions(petaflow("help metrics").out, "replay.ks_distance");
    assert_mentions(petaflow("help policies").out, "network.model");
    if (strcmp(petaflow("help reference").out, read_file(PF_SOURCE_DIR "/docs/reference.md")) != 0)
        fail_msg("%s",
                 "the reference is out of date: build/petaflow help reference > docs/reference.md");
}

static void the_database_is_the_flag_then_the_environment(void **state)
{
    write_chain_scenario("'name': 'idle'");
    g_setenv("PETAFLOW_DB", "inherited.db", TRUE);
    petaflow_json("run s.json");
    petaflow_json("--db given.db run s.json");
    assert_near(cJSON_GetObjectItem(petaflow_json("run s.json"), "run")->valuedouble, 2, 0);
    g_unsetenv("PETAFLOW_DB");
    assert_false(g_file_test("petaflow.db", G_FILE_TEST_EXISTS));
    assert_string_equal(
        text_in(cJSON_GetObjectItem(petaflow_json("runs --db=given.db"), "runs"), 0, "name"),
        "idle");
    assert_refused("export 2 metrics --db given.db", "no run \"2\"");
    assert_refused("export 1 metric --db given.db", "did you mean \"metrics\"");
    assert_refused("export '1 OR 1' metrics --db given.db", "is not a run");
}

static void a_wrong_answer_fails_the_validation(void **state)
{
    assert_int_equal(g_mkdir_with_parents("data/rucio-conformance", 0700), 0);
    write_file("data/rucio-conformance/rules.json",
               replaced(read_file(PF_SOURCE_DIR "/validation/rucio/rules.json"), "\"REPLICATING\"",
                        "\"OK\""));
    outcome result = petaflow("validate rucio --data data");
    assert_int_equal(result.status, 1);
    assert_mentions(result.out, "rules.each.state is \"REPLICATING\", not \"OK\"|MISS");
}

/* A copy of the program reads the validations that lie beside its folder. */
static outcome validate_with_misses(const char *names)
{
    assert_int_equal(g_mkdir_with_parents("copy/validation/flow", 0700), 0);
    assert_int_equal(g_mkdir_with_parents("copy/build", 0700), 0);
    assert_int_equal(run_program("cp", "-u '" PF_PROGRAM "' copy/build/").status, 0);
    assert_int_equal(
        run_program("cp", "-r '" PF_SOURCE_DIR "/validation/flow' copy/validation/").status, 0);
    write_json(
        "copy/validation/flow/expected.json",
        text_of("{'kind': 'scenarios', 'source': 'A test.', 'known_misses': [%s], 'cases': "
                "[{'name': 'one', "
                "'scenario': 'one-link.json', 'expect': [{'metric': 'transfers.done', 'value': 1}, "
                "{'metric': 'transfers.bytes', 'value': 1}]}]}",
                names));
    return run_program("copy/build/petaflow", "validate flow");
}

static void a_known_miss_is_shown_and_does_not_fail(void **state)
{
    assert_int_equal(validate_with_misses("").status, 1);
    outcome result = validate_with_misses("'one: transfers.bytes', 'one: transfers.done'");
    assert_int_equal(result.status, 0);
    assert_mentions(result.out,
                    "missed|1 of 2 checks hold|1 is known to miss|\"one: transfers.done\" holds");
    result = validate_with_misses("'one: transfers.bytes', 'two'");
    assert_int_equal(result.status, 2);
    assert_mentions(result.err, "\"two\", which is no check");
}

static void everything_shipped_is_sound(void **state)
{
    static const char *const folders[] = {PF_SOURCE_DIR "/platforms", PF_SOURCE_DIR "/workloads"};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autoptr(GDir) entries = g_dir_open(folders[i], 0, NULL);
        for (const char *name; (name = g_dir_read_name(entries));) {
            const char *path = text_of("'%s/%s'", folders[i], name);
            assert_mentions(petaflow(text_of("check %s", path)).out, "is ok");
            if (g_str_has_suffix(name, ".json"))
                assert_true(metric(petaflow_json(text_of(
                                       "run %s --set results.detail=summary %s", path,
                                       strstr(name, "atlas-day") ? "--set grid.sites=15" : "")),
                                   "run.simulated_s") > 0);
        }
    }
}

static void progress_shows_on_a_terminal_only(void **state)
{
    write_chain_scenario("'results': {'detail': 'summary'},"
                         "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1e9, 'size': 1}]");
    write_file(
        "brief",
        text_of("exec timeout --foreground -s INT 2 '%s' run s.json --db progress.db", PF_PROGRAM));
    assert_mentions(run_program("script", "-qc 'sh brief' /dev/null").out,
                    "\r[|%| left|interrupted");
    assert_null(strchr(run_program("sh", "brief").err, '\r'));
}

RUN_TESTS(TEST(bad_usage_says_what_to_type), TEST(help_comes_from_the_tables),
          TEST(the_database_is_the_flag_then_the_environment),
          TEST(a_known_miss_is_shown_and_does_not_fail), TEST(a_wrong_answer_fails_the_validation),
          TEST(everything_shipped_is_sound), TEST(progress_shows_on_a_terminal_only))
