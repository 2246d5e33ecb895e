/* Every reader of a file, and every kind of storage, obeys losses, outages and closures. */
#include "support/support.h"

#define THREE_FILES "f1,1GB,V1\nf2,1GB,V1\nf3,1GB,V1\n"
#define RECALL "{'type': 'recall', 'rse': 'A', 'destination': 'B'}"
#define LOSE_ALL(time) "faults.losses=[{'rse_expression': 'A', 'start': " time ", 'fraction': 1}]"
#define SITE "sites=[{'name': 'S', 'rse': 'B'}]"

/* The drive loads in 10 s and reads a file in 100 s, and the link carries one in 10 s. */
static void tape_delivers_nothing_that_is_lost(void **state)
{
    write_tape_scenario(THREE_FILES, RECALL);
    assert_near(metric(run_with("seed=1"), "transfers.last_end_s"), 320, 1e-9);
    static const char *const variants[] = {"seed=1", "rses.A.buffer.share_stages=false",
                                           "transfers.stages=1", "rses.A.queue=2"};
    for (size_t i = 0; i < G_N_ELEMENTS(variants); i++) {
        const cJSON *run = run_with(text_of(LOSE_ALL("150") "; %s", variants[i]));
        assert_near(metric(run, "transfers.done"), 1, 0);
        assert_near(metric(run, "tape.recalled_files"), 1, 0);
        assert_mentions(notes_of(run, "transfers_failed"), "lost at its source");
    }
    /* The first is online by then, and on its way. */
    assert_near(metric(run_with(LOSE_ALL("115")), "transfers.failed"), 3, 0);
    assert_string_equal(column_of("transfers", "ended_s"), "115 115 115");
    assert_near(metric(run_with(LOSE_ALL("5") "; fts={}"), "transfers.failed"), 3, 0);
    const cJSON *run = run_with(LOSE_ALL("150") "; workloads.1={'type': 'recall', 'rse': 'A'}");
    assert_mentions(notes_of(run, "transfers_failed"), "2 reads failed|lost on A");
}

/* One file of 1 GB lies on A, and each of these would have read it by 10 s. */
static const char *const readers[] = {
    "workloads.1={'type': 'copies', 'source': 'A', 'destination': 'B', 'count': 1}",
    "workloads.1={'type': 'downloads', 'rse': 'B', 'count': 1, 'start': 1e-9}",
    SITE "; workloads.1={'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A'}}",
    SITE
    "; sites.0.staging=on_access; workloads.1={'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A'}}",
    SITE
    "; sites.0.staging=carousel; workloads.1={'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A'}}",
    "workloads.0.rules=[{'rse_expression': 'B'}]"};

static void write_one_file(void)
{
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, "
                         "'files': 1, 'size': '1GB'}]");
}

static void a_loss_ends_every_kind_of_read(void **state)
{
    write_one_file();
    for (size_t i = 0; i < G_N_ELEMENTS(readers); i++) {
        const char *changes = text_of("rucio.submitter.interval=0; %s", readers[i]);
        assert_true(metric(run_with(changes), "transfers.done") > 0);
        const cJSON *run = run_with(text_of("%s; " LOSE_ALL("4"), changes));
        assert_near(metric(run, "transfers.done"), 0, 0);
        assert_near(number_in(rows_of("transfers"), 0, "ended_s"), 4, 0);
        assert_near(metric(run, "links.bytes[ab]"), 4e8, 1e-6);
    }
}

static void nothing_is_read_from_a_closed_element(void **state)
{
    const char *close = "{'type': 'script', 'steps': [{'op': 'set_availability', 'rse_expression': "
                        "'A', 'read': 'off'}]}";
    write_one_file();
    write_json("s.json",
               replaced(read_file("s.json"), "\"1GB\"}", text_of("'1GB'}, {}, %s", close)));
    for (size_t i = 0; i + 1 < G_N_ELEMENTS(readers); i++)
        assert_near(metric(run_with(readers[i]), "links.bytes[ab]") > 0, 0, 0);
    write_tape_scenario(THREE_FILES, text_of(RECALL ", %s", close));
    const cJSON *run = run_with("seed=1");
    assert_near(metric(run, "tape.mounts"), 0, 0);
    assert_mentions(notes_of(run, "transfers_failed"), "3 transfers|closed for reading");
    run = run_with("workloads.1={'type': 'recall', 'rse': 'A'}");
    assert_near(metric(run, "tape.mounts"), 0, 0);
    assert_mentions(notes_of(run, "transfers_failed"), "3 reads|closed for reading");
}

static void a_library_stands_still_in_an_outage(void **state)
{
    write_tape_scenario(THREE_FILES, "{'type': 'recall', 'rse': 'A'}");
    static const char *const outages[] = {
        "'rse_expression': 'A', 'start': 0", "'rse_expression': 'A', 'start': 5",
        "'host': 'a', 'start': 150", "'rse_expression': 'A', 'start': 150, 'announced': true",
        "'host': 'a', 'start': 150, 'interval': '1d'"};
    for (size_t i = 0; i < G_N_ELEMENTS(outages); i++) {
        const cJSON *run = run_with(text_of("faults.outages=[{%s, 'duration': 1000}]", outages[i]));
        assert_near(metric(run, "tape.last_recall_s"), 1310, 1e-12);
        assert_near(metric(run, "run.simulated_s"), 1330, 1e-12);
    }
    outcome stuck =
        try_with("faults.outages=[{'host': 'a', 'start': 150, 'duration': 'unlimited'}]");
    assert_int_equal(stuck.status, 1);
    assert_mentions(stuck.err, "2 requests to A are stuck|down");
}

static void jobs_go_down_with_their_host(void **state)
{
    write_chain_scenario("'sites': [{'name': 'S', 'rse': 'B', 'slots': 1}], 'workloads': [{'type': "
                         "'jobs', 'count': 3, 'duration': 3600}]");
    write_file("off", "100 0\n10000 1\n");
    write_file("p.xml", replaced(chain_platform, "id='b'", "id='b' state_file='off'"));
    const cJSON *run = run_with("seed=1");
    assert_string_equal(column_of("jobs", "ended_s"), "100 13600 17200");
    assert_mentions(notes_of(run, "jobs_failed"), "1 jobs|host of its site went down");
    /* Later ones go to a site that is up. */
    run_with("sites.1={'name': 'T', 'rse': 'C'}; workloads.0.start=200");
    assert_string_equal(column_of("jobs", "site"), "T T T");
    /* Reading, waiting for a copy, or writing. */
    static const char *const phases[] = {
        "workloads.0.inputs={'rse': 'A'}",
        "workloads.0.inputs={'rse': 'A'}; sites.0.staging=on_access",
        "workloads.0.outputs=2; workloads.0.output_size=1TB; sites.0.output=A"};
    for (size_t i = 0; i < G_N_ELEMENTS(phases); i++) {
        run_with(
            text_of("workloads.0.count=1; workloads.0.duration=0; workloads.1={'type': 'files', "
                    "'rses': 'A', 'count': 1, 'size': '1TB'}; %s",
                    phases[i]));
        assert_string_equal(column_of("jobs", "ended_s"), "100");
        assert_string_equal(column_of("jobs", "state"), "failed");
    }
}

static void a_carousel_deletes_nothing_while_its_disk_is_down(void **state)
{
    write_one_file();
    run_with(text_of(
        "%s; rses.B.capacity=5GB; sites.0.host=c; sites.0.staging={'policy': 'carousel', "
        "'linger': 100}; faults.outages=[{'rse_expression': 'B', 'start': 90, 'duration': 500}]",
        readers[4]));
    assert_string_equal(column_of("deletions", "time_s"), "590");
}

static void the_reaper_stops_in_the_middle_of_a_batch(void **state)
{
    write_chain_scenario(
        "'rucio': {'reaper': {'delete_time': 100}}, 'workloads': [{'type': 'files', 'rses': 'A', "
        "'count': 1, 'size': 1, 'lifetime': 0}, {'type': 'script', 'steps': [{'at': 90, 'op': "
        "'set_availability', 'rse_expression': 'A', 'deletion': 'off'}, {'at': 900, 'op': "
        "'set_availability', 'rse_expression': 'A', 'deletion': 'on'}]}]");
    run_with("seed=1");
    assert_string_equal(column_of("deletions", "time_s"), "900");
}

static void jobs_share_one_copy_on_access(void **state)
{
    write_one_file();
    const char *changes = text_of("%s; workloads.1.count=10; sites.1={'name': 'T', 'rse': 'B', "
                                  "'staging': 'on_access'}",
                                  readers[3]);
    const cJSON *run = run_with(changes);
    assert_near(metric(run, "links.bytes[ab]"), 1e9, 1e-9);
    assert_near(metric(run, "jobs.done"), 10, 0);
    run = run_with(text_of("%s; sites.0.staging={'policy': 'on_access', 'duplicate_copies': true}; "
                           "workloads.1.sites=S",
                           changes));
    assert_near(metric(run, "links.bytes[ab]"), 10e9, 1e-9);
}

static void a_workflow_retries_its_inputs_or_fails_without_a_cost(void **state)
{
    write_chain_scenario("'transfers': {'on_outage': 'fail'}, 'faults': {'outages': "
                         "[{'rse_expression': 'A', 'start': 0, "
                         "'duration': 60}]}, 'workloads': [{'type': 'workflow', 'generator': "
                         "'reduce', 'inputs_from': 'A'}]");
    double undisturbed_s = metric(run_with("workloads.0.start=120"), "workflow.makespan_s");
    assert_near(metric(run_with("seed=1"), "workflow.makespan_s"), 120 + undisturbed_s, 1e-9);
    outcome failed = try_with("workloads.0.input_retries=0");
    assert_int_equal(failed.status, 1);
    assert_mentions(failed.err, "the workflow failed|is down|input_retries");
    assert_null(strstr(failed.out, "cost_usd"));
}

RUN_TESTS(TEST(the_reaper_stops_in_the_middle_of_a_batch), TEST(tape_delivers_nothing_that_is_lost),
          TEST(a_loss_ends_every_kind_of_read), TEST(nothing_is_read_from_a_closed_element),
          TEST(a_library_stands_still_in_an_outage), TEST(jobs_go_down_with_their_host),
          TEST(a_carousel_deletes_nothing_while_its_disk_is_down),
          TEST(jobs_share_one_copy_on_access),
          TEST(a_workflow_retries_its_inputs_or_fails_without_a_cost))
