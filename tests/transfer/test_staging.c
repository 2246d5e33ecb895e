#include "support/support.h"

static void write_copies(void)
{
    write_tape_scenario("a,0,X\n", "{'name': 't', 'type': 'transfers', 'source': 'A', "
                                   "'destination': 'B', 'count': 3, 'size': '1GB'}");
}

static void a_file_is_staged_before_it_moves(void **state)
{
    write_copies();
    assert_near(metric(run_with(""), "transfers.mean_duration_s"), 10, 1e-9);
    assert_string_equal(column_of("transfers", "started_s"), "110 210 310");
    assert_near(metric(run_with("transfers.stages=2"), "tape.peak_queue"), 2, 0);
    assert_near(metric(run_with("duration=150"), "transfers.unfinished"), 2, 0);
    assert_string_equal(column_of("transfers", "state"), "done queued queued");
    const cJSON *drawn =
        run_with("workloads.t.size={'distribution': 'uniform', 'min': 1, 'max': 1e9}");
    assert_near(metric(drawn, "tape.recalled_bytes"), metric(drawn, "transfers.bytes"), 0);
}

static void fts_sends_bulks_and_polls_them(void **state)
{
    write_copies();
    run_with("fts={}");
    assert_string_equal(column_of("stages", "asked_s"), "300 300 300");
    assert_string_equal(column_of("transfers", "started_s"), "600 600 1200");
    run_with("fts.staging={'bulk': 1, 'requests': 2}");
    assert_string_equal(column_of("stages", "asked_s"), "0 0 300");
    run_with("fts.staging.bulk=3; fts.storages=[{'rse': 'A', 'staging_files': 1}]; "
             "fts.staging.bulk_wait=0");
    assert_string_equal(column_of("stages", "asked_s"), "0 300 600");
}

static void staging_can_time_out(void **state)
{
    write_copies();
    const cJSON *run = run_with("fts.staging.timeout=250");
    assert_near(metric(run, "transfers.done"), 2, 0);
    assert_string_equal(text_in(rows_of("transfers"), 2, "reason"),
                        "it was not brought online in time");
    /* Staging is no time in the queue. */
    assert_near(metric(run_with("fts.max_wait=10"), "transfers.done"), 3, 0);
}

static void a_file_whose_pin_ran_out_may_be_gone(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,X\n", "{'type': 'recall', 'rse': 'A', 'destination': 'B'}");
    const char *brief = "fts.staging.pin=1; rses.A.buffer.protection=0";
    assert_near(metric(run_with(brief), "transfers.done"), 2, 0);
    assert_near(metric(run_with(text_of("%s; rses.A.buffer.size=1GB", brief)), "transfers.done"), 1,
                0);
    assert_mentions(column_of("transfers", "reason"), "evicted before its turn");
}

/* Each run ends with the audit, and fails if that is not clean. */
static void data_goes_to_tape_and_comes_back_by_rule(void **state)
{
    write_tape_scenario("a,0,X\n", "{'type': 'data_taking', 'rse_expression': 'B', 'count': 5, "
                                   "'files': 6, 'size': '1GB', 'container': 'all',"
                                   " 'rules': [{'rse_expression': 'A'}, {'rse_expression': 'B', "
                                   "'lifetime': '1d', 'purge_replicas': true}]},"
                                   "{'type': 'transfers', 'source': 'B', 'destination': 'A', "
                                   "'count': 12, 'size': '1GB', 'start': '2d'},"
                                   "{'type': 'transfers', 'source': 'B', 'destination': 'C', "
                                   "'count': 1, 'size': '500GB', 'start': '3d'},"
                                   "{'type': 'script', 'start': '3d', 'steps': [{'op': 'add_rule', "
                                   "'did': 'all', 'rse_expression': 'C'}]}");
    const cJSON *run = run_with("fts={}; rses.A.buffer.size=12GB; rses.A.drives=2");
    assert_near(metric(run, "rules.ok"), 11, 0);
    assert_near(metric(run, "transfers.failed"), 0, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 0, 0);
    assert_near(metric(run, "tape.written_bytes"), 42e9, 0);
    assert_near(metric(run, "tape.recalled_bytes"), 30e9, 0);
    assert_near(metric(run, "links.bytes[bc]"), 530e9, 0);
    assert_near(metric(run, "transfers.last_end_s"), 3 * 86400 + 530e9 / 50e6, 1e-6);
}

static void random_libraries_end_with_a_clean_audit(void **state)
{
    static const char *const choices[] = {
        "rses.A.drives=1|rses.A.drives=3",
        "rses.A.buffer.size=3GB|rses.A.buffer.size=20GB|rses.A.buffer.size=unlimited",
        "rses.A.buffer.keep=false|rses.A.buffer.share_stages=false|rses.A.buffer.protection=0",
        "rses.A.scheduler=oldest|rses.A.scheduler=cta|rses.A.scheduler=dcache|rses.A.scheduler="
        "endit",
        "rses.A.queue=3|rses.A.retention=100|rses.A.max_mount_time=100|rses.A.model=positional",
        "rses.A.flush.classes=dataset|rses.A.flush={'age': 500, 'drives': 2}|rses.A.robots=1; "
        "rses.A.robot_time=9",
        "rses.A.failures={'interval': 300, 'repair': 2000}|rses.A.drive=LTO-7",
        "fts={}|fts={'retries': 2, 'staging': {'timeout': 2000, 'pin': 100, 'bulk': "
        "5}}|transfers.stages=4",
        "workloads.r.order=random|workloads.r.order=window|workloads.r.order=iterative|workloads.r."
        "destination=C",
        "faults={'failures': [{'link': 'ab', 'probability': 0.1}], 'losses': [{'rse_expression': "
        "'A', 'start': '4.1h', 'fraction': 0.2}]}",
        "duration=5h|duration=unlimited|duration=30d"};
    write_tape_scenario(
        "a,1GB,X\nb,1GB,Y\n",
        "{'type': 'data_taking', 'rse_expression': 'B', 'count': 12, 'interval': 900, 'files': 5, "
        "'size': {'distribution': 'exponential', 'mean': '1GB'},"
        " 'lifetime': '9h', 'container': 'all', 'rules': [{'rse_expression': 'A', 'lifetime': "
        "'6h', 'purge_replicas': true}, {'rse_expression': 'B', 'lifetime': '1h', "
        "'purge_replicas': true}]},"
        "{'name': 'r', 'type': 'recall', 'rse': 'A', 'start': '4h', 'pin': 100, 'list': 2},"
        "{'type': 'downloads', 'rse': 'C', 'count': 60, 'interval': 500},"
        "{'type': 'script', 'steps': [{'op': 'add_rule', 'did': 'all', 'rse_expression': 'C', "
        "'at': '3h', 'lifetime': '2h'}]}");
    for (guint32 seed = 1; seed <= audit_seeds(60); seed++)
        assert_true(metric(run_with(random_changes(seed, choices, G_N_ELEMENTS(choices))),
                           "tape.peak_buffer_bytes") > 0);
}

RUN_TESTS(TEST(a_file_is_staged_before_it_moves), TEST(fts_sends_bulks_and_polls_them),
          TEST(staging_can_time_out), TEST(a_file_whose_pin_ran_out_may_be_gone),
          TEST(data_goes_to_tape_and_comes_back_by_rule),
          TEST(random_libraries_end_with_a_clean_audit))
