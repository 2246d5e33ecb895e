/* Whatever shows several runs shows their notes, and counts the runs that it used. */
#include "base/note.h"
#include "engine/simgrid/packets.h"
#include "results/notes.h"
#include "study/run_notes.h"
#include "support/support.h"

#include <glib/gstdio.h>

#define END "transfers.last_end_s"

static void add_run(pf_run_notes *notes, const char *group, const char *texts)
{
    g_auto(pf_error) err = {0};
    g_auto(GStrv) list = g_strsplit(texts, "|", -1);
    for (char **text = list; *text; text++)
        pf_note(&err, PF_NOTE_FILES_LOST, "%s", *text);
    g_autoptr(cJSON) json = pf_notes_as_json(&err);
    pf_run_notes_add(notes, json, group);
}

static void notes_that_differ_only_in_numbers_are_one(void **state)
{
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    add_run(notes, "a=1", "DISK1 lost 1 file (900 MB) in 59 s|line 3 is odd|line 4 is odd");
    add_run(notes, "a=1",
            "DISK1 lost 1,200 files (1.25 TB) in 2 h 05 min|line 3 is odd|line 4 is odd");
    add_run(notes, "a=2", "DISK2 lost 3 files (2 GB) in 4 s|line 3 is odd|line 4 is odd");
    g_auto(pf_error) err = {0};
    pf_run_notes_tell(notes, &err);
    const char *merged = "DISK1 lost 1 file (900 MB) in 59 s (in 2 of 3 runs: a=1; the numbers are "
                         "those of the first)";
    const char *const expected[] = {merged, "line 3 is odd (in all 3 runs)",
                                    "line 4 is odd (in all 3 runs)",
                                    "DISK2 lost 3 files (2 GB) in 4 s (in 1 of 3 runs: a=2)"};
    assert_int_equal(pf_note_count(&err), G_N_ELEMENTS(expected));
    for (guint i = 0; i < G_N_ELEMENTS(expected); i++)
        assert_string_equal(pf_note_at(&err, i)->text, expected[i]);
}

static void a_count_of_further_notes_is_kept(void **state)
{
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    const char *texts = "F0";
    for (int i = 1; i < PF_NOTE_MAX_KEPT + 7; i++)
        texts = text_of("%s|F%d", texts, i);
    add_run(notes, "", texts);
    g_auto(pf_error) err = {0};
    pf_run_notes_tell(notes, &err);
    g_autoptr(cJSON) run = cJSON_CreateObject();
    cJSON_AddItemToObject(run, "notes", pf_notes_as_json(&err));
    assert_mentions(notes_of(run, "files_lost"), "not shown: 7");
}

static void every_command_shows_the_notes_of_its_runs(void **state)
{
    write_file("t.csv", "source,destination,size,t_start,t_end\nA,B,1000000,0,10\n");
    write_json("t.json", "{'petaflow': 1, 'workloads': [{'type': 'trace', 'file': 't.csv'}]}");
    const char *const commands[] = {
        "sweep t.json --seeds 3",
        "sweep t.json --seeds 3",
        "search t.json --seeds 3 --vary duration=100 --goal 'transfers.done>=1'",
        "compare 1 2",
        "report -o r.html",
        "report 1 -o r.html",
        "report 1 2 -o r.html"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        const char *notes = notes_of(petaflow_json(commands[i]), "fitted_value");
        assert_mentions(notes, "derived from a trace|(in all 3 runs)");
        assert_null(strstr(strstr(notes, "derived") + 1, "derived"));
        assert_mentions(petaflow(commands[i]).err, "derived from a trace");
        if (g_str_has_prefix(commands[i], "report"))
            assert_mentions(read_file("r.html"), "derived from a trace");
    }
    assert_int_equal(count_rows(rows_of("notes"), "code", "fitted_value"), 1);
    assert_int_equal(count_rows(rows_of("notes"), "code", "hint"), 0);
    assert_mentions(petaflow("help notes").out, "fitted_value|runs_left_out");
}

/* The link dies for good at 10 s, so a run fails if its file is over 1 GB. */
static void write_fragile_scenario(void)
{
    g_remove("petaflow.db");
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': {'distribution': 'exponential', 'mean': '1.5GB'}}]");
    write_file("dead.txt", "0 1e8\n10 0\n");
    write_file("p.xml", replaced(chain_platform, "id='ab'", "id='ab' bandwidth_file='dead.txt'"));
}

static void figures_count_only_the_runs_that_finished(void **state)
{
    write_fragile_scenario();
    g_autoptr(cJSON) sweep = cJSON_Parse(petaflow("sweep s.json --seeds 12 -j1 --json").out);
    int done = cJSON_GetArraySize(json_at(sweep, "points/0/runs"));
    assert_in_range(done, 2, 10);
    assert_near(number_at(sweep, "points/0/metrics/" END "/seeds"), done, 0);
    const char *left_out = text_of("%d of the 12", 12 - done);
    const char *count = text_of("(%d of 12 runs)|finished: %d of 12", done, done);
    assert_mentions(notes_of(sweep, "runs_left_out"), left_out);
    assert_mentions(petaflow("sweep s.json --seeds 12").out, count);
    assert_mentions(notes_of(petaflow_json("report -o r.html"), "runs_left_out"), left_out);
    assert_mentions(read_file("r.html"), count);

    const cJSON *both =
        petaflow_json(text_of("compare %.0f last", number_at(sweep, "points/0/runs/0")));
    assert_mentions(notes_of(both, "runs_left_out"), text_of("%s|is failed", left_out));
    assert_near(number_at(both, "metrics/" END "/0/mean"),
                number_at(sweep, "points/0/metrics/" END "/mean"), 1e-12);
    assert_near(number_at(both, "metrics/transfers.done/1/seeds"), 1, 0);
    assert_string_equal(json_at(both, "metrics/transfers.done/1/verdict")->valuestring, "");
}

static void a_failed_run_says_so_wherever_its_figures_are(void **state)
{
    write_fragile_scenario();
    const char *command = "run s.json --set workloads.0.size=5GB";
    assert_mentions(petaflow(command).out, "status is failed");
    g_autoptr(cJSON) run = cJSON_Parse(petaflow(text_of("%s --json", command)).out);
    assert_string_equal(json_at(run, "status")->valuestring, "failed");
    assert_mentions(petaflow("export last notes").out, "work_unfinished,\"the run did not finish");
    assert_mentions(petaflow("export last metrics").err, "run 2 is failed");
}

static void a_failed_run_has_no_costs_and_no_answer(void **state)
{
    write_fragile_scenario();
    const char *command =
        "run s.json --json --set rses.B.type=cloud --set rses.B.region=europe-west1";
    assert_true(metric(petaflow_json(text_of("%s --set workloads.0.size=1MB", command)),
                       "cloud.total_usd") > 0);
    g_autoptr(cJSON) run =
        cJSON_Parse(petaflow(text_of("%s --set workloads.0.size=5GB", command)).out);
    assert_near(metric(run, "transfers.unfinished"), 1, 0);
    assert_true(isnan(metric(run, "cloud.total_usd")));
    assert_mentions(notes_of(run, "work_unfinished"), "no answer|costs are left out");
    assert_null(strstr(petaflow("export 2 metrics").out, "_usd"));
    assert_string_equal(json_at(petaflow_json("compare 1 2"), "statuses/1")->valuestring, "failed");
    for (int id = 1; id <= 2; id++) {
        petaflow_json(text_of("report %d -o r.html", id));
        assert_int_equal(strstr(read_file("r.html"), "<dl class=answer>") != NULL, id == 1);
        assert_int_equal(strstr(read_file("r.html"), "The monthly bill") != NULL, id == 1);
    }
}

static void a_varied_key_that_changes_nothing_is_named(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 2, 'size': '1GB'}]");
    const char *const commands[] = {
        "sweep s.json --vary platform.links.ab.bandwidth=1Gbps,2Gbps "
        "--vary platform.links.bc.bandwidth=1Gbps,2Gbps --vary duration=1h",
        "report -o r.html"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        const char *notes = notes_of(petaflow_json(commands[i]), "unused_key");
        assert_mentions(notes, "platform.links.bc.bandwidth had no effect");
        assert_null(strstr(notes, "links.ab"));
        assert_null(strstr(notes, "duration"));
    }
    /* It matters beside only one of the other key's values. */
    assert_string_equal(
        notes_of(petaflow_json("sweep s.json --vary workloads.0.destination=B,C --vary "
                               "platform.links.bc.bandwidth=1MBps,2MBps"),
                 "unused_key"),
        "");
}

static void a_sweep_refuses_what_a_rehearsal_does(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_file("p.xml", chain_platform);
    write_file("t.csv", "source,destination,size,t_start,max_rate\na,b,1000,0,100\n");
    write_json("t.json", "{'petaflow': 1, 'platform': 'p.xml', 'workloads': [{'type': 'trace', "
                         "'file': 't.csv'}]}");
    assert_refused("sweep t.json --vary network=flow,ns-3 --db new.db", "ns-3|max_rate");
    assert_refused("search t.json --set network=ns-3 --vary duration=1..9 --goal "
                   "'transfers.done>0' --db new.db",
                   "ns-3|max_rate");
    assert_false(g_file_test("new.db", G_FILE_TEST_EXISTS));
}

static void a_report_folds_the_later_notes_of_a_kind(void **state)
{
    const cJSON *notes =
        json_at(petaflow_json("run " SHIPPED(
                    "full-cache.json") " --set duration=1d --set rses.CACHE.min_free=0"),
                "notes");
    petaflow_json("report -o r.html");
    const char *page = read_file("r.html");
    g_auto(GStrv) parts = g_strsplit(page, "<p>Note: ", -1);
    assert_int_equal(g_strv_length(parts) - 1, cJSON_GetArraySize(notes));
    assert_mentions(strstr(page, "Further notes"), "is STUCK");
    assert_true(strstr(page, "raise rses.CACHE.min_free") < strstr(page, "Further notes"));
}

static void an_interval_must_suit_the_run(void **state)
{
    write_chain_scenario("'results': {'interval': '1ns'}");
    assert_refused("run s.json", "million samples|duration");
    assert_refused("run s.json --set duration=1s", "million samples");
    petaflow_json("run s.json --set duration=1us");
    write_chain_scenario(
        "'results': {'interval': '1ms'}, 'workloads': [{'type': 'transfers', 'source': 'A', "
        "'destination': 'B', 'count': 1, 'size': 1, 'start': '1y'}]");
    assert_mentions(notes_of(petaflow_json("run s.json"), "unused_key"), "results.interval");
}

RUN_TESTS(TEST(notes_that_differ_only_in_numbers_are_one), TEST(a_count_of_further_notes_is_kept),
          TEST(every_command_shows_the_notes_of_its_runs),
          TEST(figures_count_only_the_runs_that_finished),
          TEST(a_failed_run_says_so_wherever_its_figures_are),
          TEST(a_failed_run_has_no_costs_and_no_answer),
          TEST(a_varied_key_that_changes_nothing_is_named),
          TEST(a_sweep_refuses_what_a_rehearsal_does),
          TEST(a_report_folds_the_later_notes_of_a_kind), TEST(an_interval_must_suit_the_run))
