/* What makes a result doubtful is a note, and a plain run has none. */
#include "support/support.h"

static void write_copies(void)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1000, 'size': '1GB'}]");
}

static void a_plain_run_has_no_note(void **state)
{
    write_copies();
    assert_int_equal(cJSON_GetArraySize(json_at(run_with("seed=1"), "notes")), 0);
    /* Defaults that are spelt out, as in a stored scenario, mean nothing. */
    const cJSON *run = run_with("rucio.submitter.interval=10min; workloads.0.priority=3; cloud={}");
    assert_int_equal(cJSON_GetArraySize(json_at(run, "notes")), 0);
}

static void keys_that_cannot_act_are_named(void **state)
{
    static const char *const cases[][2] = {
        {"workloads.0.vo=cms; workloads.0.priority=5",
         "workloads.0.vo|workloads.0.priority|\"fts\""},
        {"fts={}; transfers.slots=3", "transfers.slots|beside \"fts\""},
        {"fts.staging.bulk=5", "fts.staging|online"},
        {"fts.retry_delay=5", "fts.retry_delay|retries"},
        {"transfers.pairs=[{'destination': 'C', 'slots': 1}]", "transfers.pairs.0"},
        {"fts.activity_shares={'Express': 2}", "Express"},
        {"workloads.0.batch=7", "workloads.0.batch|interval"},
        {"sites=[{'name': 'S', 'rse': 'B'}]", "sites|no job"},
        {"rucio.submitter.interval=5", "rucio.submitter"},
        {"rses.C.type=tape; rses.C.drives=9", "rses.C.drives"},
        {"background=[{'link': 'bc', 'load': 0.5}]", "background.0|bc"},
        {"faults.failures=[{'link': 'bc', 'probability': 0.5}]", "faults.failures.0"},
        {"faults.losses=[{'rse_expression': 'B', 'start': 5, 'count': 1}]", "faults.losses.0"}};
    write_copies();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_mentions(notes_of(run_with(cases[i][0]), "unused_key"), cases[i][1]);
    assert_mentions(petaflow("check s.json --set workloads.0.vo=cms").err, "workloads.0.vo");
}

static void a_default_that_sets_the_pace_is_named(void **state)
{
    write_copies();
    /* 130 streams of 0.1 MB/s leave the link of 100 MB/s idle. */
    const char *capped = "workloads.0.max_rate=0.1MB/s";
    assert_mentions(notes_of(run_with(capped), "assumed_pace"), "transfers.slots|130");
    assert_string_equal(
        notes_of(run_with(text_of("%s; transfers.slots=130", capped)), "assumed_pace"), "");
    const cJSON *run = run_with(
        "rses.A.type=tape; workloads.1={'type': 'archive', 'rse': 'A', 'generate': {'files': 400, "
        "'size': '10GB', 'cartridges': 20}}; workloads.0={'type': 'recall', 'rse': 'A', 'list': "
        "400}");
    assert_mentions(notes_of(run, "assumed_pace"), "rses.A.drives|LTO-9");
}

static void limits_of_the_platform_that_were_passed_are_named(void **state)
{
    write_copies();
    write_file(
        "p.xml",
        replaced(chain_platform, "<host id='b' speed='1Gf'/>",
                 "<host id='b' speed='1Gf' core='6'><disk id='d' read_bw='1GBps' write_bw='1GBps'>"
                 "<prop id='size' value='500GiB'/></disk></host>"));
    const char *jobs = "sites=[{'name': 'S', 'host': 'b'}]; workloads.1={'type': 'jobs', 'count': "
                       "7, 'duration': 9}";
    assert_mentions(notes_of(run_with(jobs), "platform_limit"),
                    "1.00 TB|rses.B.capacity|7 jobs|6 cores|sites.S.slots");
    const cJSON *run = run_with(text_of("%s; sites.0.slots=6; rses.B.capacity=500GiB", jobs));
    assert_string_equal(notes_of(run, "platform_limit"), "");
}

static void work_that_was_left_undone_is_named(void **state)
{
    write_copies();
    const cJSON *run = run_with("duration=95; workloads.0.interval=10");
    assert_mentions(notes_of(run, "work_unfinished"), "1 of the 10 transfers");
    assert_mentions(notes_of(run, "work_skipped"), "last 990");
    /* n draws from n files miss 1/e of them. */
    run = run_with("sites=[{'name': 'S', 'rse': 'A'}]; workloads.0={'type': 'files', 'rses': 'A', "
                   "'count': 10000, 'size': 1};"
                   "workloads.1={'type': 'jobs', 'count': 10000, 'inputs': {'rse': 'A'}}; "
                   "results.detail=summary");
    assert_near(g_ascii_strtod(strstr(notes_of(run, "files_never_read"), ", and ") + 6, NULL),
                10000 / G_E, 0.03);
    write_tape_scenario("f1,1GB,V1\nf2,1GB,V1\n",
                        "{'type': 'recall', 'rse': 'A', 'destination': 'B'}");
    assert_mentions(notes_of(run_with("rses.B.capacity=1GB"), "space_not_freed"),
                    "1 files|a recall frees no space");
}

RUN_TESTS(TEST(a_plain_run_has_no_note), TEST(keys_that_cannot_act_are_named),
          TEST(a_default_that_sets_the_pace_is_named),
          TEST(limits_of_the_platform_that_were_passed_are_named),
          TEST(work_that_was_left_undone_is_named))
