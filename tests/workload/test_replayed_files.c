/* A trace's files are catalogue files. */
#include "support/support.h"

#define LOSE(rse, time)                                                                            \
    "faults.losses=[{'rse_expression': '" rse "', 'start': " time ", 'fraction': 1}]"
#define SCRIPT(steps) "workloads.1={'type': 'script', 'steps': [" steps "]}"
#define SMALL_B "rses.B.capacity=3GB; rses.B.min_free=1.5GB"

/* A gigabyte takes 10 s from A to B, and 20 s to C. */
static void write_rows(const char *rows)
{
    write_chain_scenario(
        "'workloads': [{'type': 'trace', 'file': 't.csv'}, {'type': 'script', 'steps': []}]");
    write_file("t.csv", text_of("type,file,dataset,source,destination,size,t_submit\n%s", rows));
}

static double used_gb(const cJSON *run, const char *rse)
{
    return metric(run, text_of("storage.used_bytes[%s]", rse)) / 1e9;
}

static void a_file_takes_its_space_once_on_each_element(void **state)
{
    write_rows("transfer,f,,A,B,1e9,0\ntransfer,f,,A,B,1e9,5\ntransfer,f,,A,B,1e9,100\n"
               "download,f,,B,C,1e8,200\nupload,g,,C,B,2e9,300\ntransfer,,,A,B,4e9,400\n"
               "download,,,A,C,8e9,500\n");
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.bytes"), 17.1e9, 0);
    assert_near(used_gb(run, "A"), 1, 0);
    assert_near(used_gb(run, "B"), 7, 0);
    assert_near(used_gb(run, "C"), 0, 0);
    assert_near(metric(run, "files.created"), 3, 0);
    assert_mentions(notes_of(run, "input_reading"), "1 rows differ in size|line 5");
    /* The largest row tells the size, wherever it stands. */
    write_rows("download,f,,A,C,1e8,0\ntransfer,f,,A,B,1e9,100\n");
    assert_near(used_gb(run_with(""), "A"), 1, 0);
}

static void the_reaper_makes_room_for_later_rows(void **state)
{
    g_autoptr(GString) rows = g_string_new("");
    for (int i = 0; i < 10; i++)
        g_string_append_printf(rows, "transfer,%s,,A,B,1e9,%d\n", i % 2 ? text_of("f%d", i) : "",
                               7200 * i);
    write_rows(rows->str);
    const cJSON *run = run_with("rses.B.capacity=3GB");
    assert_near(metric(run, "transfers.failed"), 7, 0);
    assert_mentions(notes_of(run, "space_not_freed"), "B was full|min_free");
    run = run_with(SMALL_B);
    assert_near(metric(run, "transfers.done"), 10, 0);
    assert_near(metric(run, "deletions.done") + used_gb(run, "B"), 10, 0);
    assert_true(used_gb(run, "B") <= 1);
    run = run_with("rses.A.capacity=2GB");
    assert_near(metric(run, "transfers.done"), 10, 0);
    assert_mentions(notes_of(run, "model_limit"), "3 times a file did not fit");
}

static void a_replica_that_is_gone_is_no_source(void **state)
{
    write_rows("transfer,f,,A,B,1e9,0\ndownload,f,,B,C,1e9,5\ndownload,f,,B,C,1e9,9000\n");
    run_with("");
    assert_string_equal(column_of("transfers", "source"), "A B B");
    static const char *const ways[] = {LOSE("B", "100"), "rses.B.attributes.greedyDeletion=true"};
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        assert_mentions(notes_of(run_with(ways[i]), "model_limit"), "1 rows read another|line 4");
        assert_string_equal(column_of("transfers", "source"), "A B A");
    }
    run_with("rses.B.capacity=1");
    assert_string_equal(column_of("transfers", "source"), "A A A");
    const cJSON *run = run_with(LOSE("A|B", "100"));
    assert_near(metric(run, "transfers.done"), 2, 0);
    assert_mentions(notes_of(run, "transfers_failed"), "1 rows were not served|line 4");
    write_rows("download,f,,A,c,1e9,0\ntransfer,f,,A,B,1e9,200\ndownload,f,,B,c,1e9,300\n");
    assert_mentions(notes_of(run_with(LOSE("A", "100")), "transfers_failed"),
                    "2 rows were not served");
    run_with(LOSE("A", "4"));
    assert_string_equal(column_of("transfers", "reason"), "the file was lost at its source");
}

static void rules_subscriptions_and_readers_see_them(void **state)
{
    write_rows(
        "transfer,s:f,s:set,A,B,1e9,0\nupload,s:g,s:set,a,A,1e9,1000\nupload,h,,a,A,1e9,2000\n");
    const cJSON *run =
        run_with("subscriptions=[{'name': 's', 'rules': [{'rse_expression': 'C'}]}]");
    assert_string_equal(column_of("rules", "did"), "s:set trace:A");
    assert_near(used_gb(run, "C"), 3, 0);
    run = run_with(SCRIPT(
        "{'at': 50, 'op': 'add_rule', 'did': 's:f', 'rse_expression': 'B'}") "; "
                                                                             "rses.B.attributes."
                                                                             "greedyDeletion=true; "
                                                                             "rucio.reaper."
                                                                             "interval=100");
    assert_near(metric(run, "rules.ok"), 1, 0);
    assert_near(used_gb(run, "B"), 1, 0);
    run = run_with("workloads.1={'type': 'downloads', 'rse': 'B', 'count': 1, 'start': 500}");
    assert_near(metric(run, "downloads.hit_rate"), 1, 0);
}

static void a_row_finds_the_files_of_other_workloads(void **state)
{
    write_rows("download,f,,,c,1e9,0\n");
    const char *added = SCRIPT("{'op': 'add_files', 'files': [{'name': 'f', 'bytes': 1e9, 'rses': "
                               "['A', 'B']}]}") "; workloads.0.start=50";
    run_with(text_of("%s; platform={'file': 'p.xml', 'links': {'ab': {'latency': 1}}}", added));
    assert_string_equal(column_of("transfers", "source"), "B");
    run_with(text_of("%s; platform={'file': 'p.xml', 'links': {'ab': {'latency': 1}}}; "
                     "workloads.0.source_selection=oldest",
                     added));
    assert_string_equal(column_of("transfers", "source"), "A");
    assert_mentions(notes_of(run_with(""), "transfers_failed"), "1 rows were not served");
    write_rows("download,f,,A,c,1e9,0\n");
    run_with(text_of("%s; " LOSE("A", "10"), added));
    assert_string_equal(column_of("transfers", "source"), "B");
}

/* Each run ends with the audit, which holds the space and the locks to account. */
static void a_row_and_a_rule_may_write_one_replica(void **state)
{
    write_rows("transfer,f,,A,C,1e9,0\n");
    static const char *const faults[] = {
        "",
        "; transfers.on_outage=fail; faults.outages=[{'link': 'bc', 'start': 8, 'duration': 1}]"};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        for (int interval_s = 0; interval_s <= 60; interval_s += 60) {
            const cJSON *run =
                run_with(text_of(SCRIPT("{'at': 5, 'op': 'add_rule', 'did': 'f', 'rse_expression': "
                                        "'C'}") "; rucio.submitter.interval=%d%s",
                                 interval_s, faults[i]));
            assert_near(metric(run, "rules.ok"), 1, 0);
            assert_near(used_gb(run, "C"), 1, 0);
        }
    }
    write_rows("upload,f,,a,C,1e9,0\n");
    const cJSON *run =
        run_with(SCRIPT("{'at': 5, 'op': 'add_rule', 'did': 'f', 'rse_expression': 'C'}"));
    assert_near(metric(run, "rules.ok"), 1, 0);
    assert_near(used_gb(run, "C"), 1, 0);
}

/* The drive loads in 10 s and reads a file in 100 s. */
static void tape_knows_a_replayed_file_by_its_name(void **state)
{
    write_rows("download,f2,,A,b,1e8,0\ntransfer,g,,B,A,1e9,1000\ndownload,g,,A,b,1e9,1020\n");
    write_tape_scenario("f1,1GB,V1\nf2,1GB,V2\n", "{'type': 'trace', 'file': 't.csv'}");
    const cJSON *run = run_with("");
    assert_string_equal(column_of("transfers", "ended_s"), "111 1010 1030");
    assert_near(metric(run, "tape.recalled_files"), 1, 0);
}

static void a_replay_that_nothing_watches_keeps_no_catalogue(void **state)
{
    write_rows("transfer,f,,a,b,1e9,0\n");
    write_file("r.csv", "file,location\nf,a\n");
    const cJSON *run = petaflow_json("replay t.csv --platform p.xml --replicas r.csv");
    assert_true(isnan(metric(run, "files.created")));
    assert_mentions(notes_of(run, "unused_key"), "every row names its source");
}

RUN_TESTS(TEST(a_file_takes_its_space_once_on_each_element),
          TEST(the_reaper_makes_room_for_later_rows), TEST(a_replica_that_is_gone_is_no_source),
          TEST(rules_subscriptions_and_readers_see_them),
          TEST(a_row_finds_the_files_of_other_workloads),
          TEST(a_row_and_a_rule_may_write_one_replica),
          TEST(tape_knows_a_replayed_file_by_its_name),
          TEST(a_replay_that_nothing_watches_keeps_no_catalogue))
