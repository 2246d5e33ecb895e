#include "support/support.h"

static const char workloads[] =
    "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B',\n"
    "'count': 20, 'size': {'distribution': 'exponential', 'mean': '1GB'}}]";

static void write_changed(const char *old, const char *replacement)
{
    write_chain_scenario(workloads);
    g_autofree char *text = g_strdelimit(g_strdup(read_file("s.json")), "\"", '\'');
    write_json("s.json", replaced(text, old, replacement));
}

static void faults_name_file_line_key_and_text(void **state)
{
    static const char *const cases[][3] = {
        {"'count'", "'cuont'", "s.json:4: workloads.0.cuont|did you mean \"count\""},
        {"20", "-3", "s.json:4: workloads.0.count|-3"},
        {"20", "2.5", "s.json:4|2.5|whole number"},
        {"20", "'many'", "s.json:4|\"many\""},
        {"20", "null", "s.json:4|null"},
        {"20", "1e15", "s.json:4|too large"},
        {"20", "'unlimited'", "s.json:3|unlimited|duration"},
        {"20", "20, 'count': 30", "s.json:4|\"count\" is given twice"},
        {"20,", "20", "s.json:4|not valid JSON"},
        {"}}]}", "", "s.json:4|ends too early"},
        {"1GB", "1GQ", "s.json:4: workloads.0.size.mean|1GQ"},
        {"'host': 'c'", "'host': 'd'", "s.json:2: rses.C.host|p.xml has no host \"d\""},
        {"'host': 'c'", "'host': 'c', 'type': 'disc'", "did you mean \"disk\""},
        {"'host': 'c'", "'host': 'c', 'read_bandwidth': 0", "rses.C.read_bandwidth|more than 0"},
        {"'host': 'c'", "'host': 'c', 'capacity': 1, 'used': 2", "rses.C|more than \"capacity\""},
        {"'name': 'C'", "'name': 'A'", "s.json:2|\"A\" is used twice"},
        {"'source': 'A'", "'source': 'Z'", "s.json:3: workloads.0.source|\"Z\""},
        {"'source': 'A'", "'source': 'B'", "s.json:3|source too"},
        {"'type': 'transfers',", "", "s.json:3|\"type\" is missing"},
        {"'petaflow': 1", "'petaflow': 2", "s.json:1|newer"},
        {"'petaflow': 1,", "", "\"petaflow\" is missing"},
        {"'platform': 'p.xml',", "", "\"platform\" is missing"},
        {"'rses': [", "'rses': [7, ", "s.json:2: rses.0|7 is not an object"},
        {"'rses'", "'duration': '1y', 'results': {'interval': 1}, 'rses'", "million samples"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_changed(cases[i][0], cases[i][1]);
        assert_refused("run s.json", cases[i][2]);
        assert_refused("check s.json", cases[i][2]);
    }
    assert_false(g_file_test("petaflow.db", G_FILE_TEST_EXISTS));
}

static void check_lists_every_fault_at_once(void **state)
{
    write_changed("'count': 20", "'count': -1, 'colour': 2");
    assert_refused(
        "check s.json --set rses.A.host=x --set workloads.0.destination=Y --set duration=soon",
        "-1 is too small|\"colour\"|no host \"x\"|no storage element \"Y\"|\"soon\"");
}

static void comments_and_trailing_commas_are_fine(void **state)
{
    write_changed("'count': 20,", "/* a\n */ 'name': 'http://x,]', // b\n'count': 20,");
    write_file("s.json", text_of("\xef\xbb\xbf%s", replaced(read_file("s.json"), "}}]", "},},]")));
    assert_true(metric(petaflow_json("run s.json"), "workload.last_end_s[http://x,]]") > 0);
}

static void set_reaches_any_key(void **state)
{
    write_changed("'name': 'C'", "'name': 'C.x'");
    const cJSON *run = petaflow_json(
        "run s.json --seed 9007199254740991 --set name=42 --set workloads.0.size.mean=1kB"
        " --set rses.C.x.used=5 --set rses.1.attributes.tier=2");
    assert_true(metric(run, "transfers.bytes") < 1e5);
    assert_near(metric(run, "storage.used_bytes[C.x]"), 5, 0);
    const cJSON *stored = rows_of("runs");
    assert_string_equal(text_in(stored, 0, "name"), "42");
    assert_near(number_in(stored, 0, "seed"), 9007199254740991.0, 0);
    assert_mentions(text_in(stored, 0, "scenario"),
                    "\"tier\":2|\"model\":\"flow\"|\"slots\":130|\"seed\":9007199254740991");

    /* What is stored runs again, from any folder. */
    assert_int_equal(g_mkdir_with_parents("elsewhere", 0700), 0);
    write_file("elsewhere/again.json", text_in(stored, 0, "scenario"));
    assert_near(metric(petaflow_json("run elsewhere/again.json"), "transfers.bytes"),
                metric(run, "transfers.bytes"), 0);

    assert_refused("run s.json --set rses.BB.capacity=1",
                   "--set rses.BB.capacity=1|no item \"BB\"");
    assert_refused("run s.json --set workloads.1.count=1", "no item \"1\"");
    assert_refused("run s.json --set rses.B.capacty=1",
                   "--set rses.B.capacty=1|did you mean \"capacity\"");
    assert_refused("run s.json --set netwrok.model=cm02", "did you mean \"network\"");
    assert_refused("run s.json --set seed.x=1", "no keys under it");
    assert_refused("run s.json --set seed", "KEY=VALUE");
    assert_refused("run s.json --seed -1", "-1");
}

static void a_seed_decides_everything(void **state)
{
    write_chain_scenario(workloads);
    outcome first = petaflow("run s.json --db first.db");
    assert_string_equal(petaflow("run s.json --db second.db").out, first.out);
    assert_string_not_equal(petaflow("run s.json --seed 2").out, first.out);
    assert_string_equal(petaflow("export 1 transfers --db first.db").out,
                        petaflow("export 1 transfers --db second.db").out);
    /* More draws elsewhere leave the sizes alone. */
    const cJSON *drawn = petaflow_json(
        "run s.json --set 'rses.A.stream_rate={\"distribution\": \"exponential\", \"mean\": 1e9}'");
    assert_near(metric(drawn, "transfers.bytes"),
                metric(petaflow_json("run s.json"), "transfers.bytes"), 0);
}

RUN_TESTS(TEST(faults_name_file_line_key_and_text), TEST(check_lists_every_fault_at_once),
          TEST(comments_and_trailing_commas_are_fine), TEST(set_reaches_any_key),
          TEST(a_seed_decides_everything))
