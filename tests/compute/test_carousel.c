#include "support/support.h"

/* Each letter is a job at a multiple of `gap_s`, which reads the 1 GB file of that name from A
 * through the window on B. A copy takes 10 s, and a read 0.1 s. */
static void write_reads(const char *letters, int gap_s)
{
    const char *jobs = "";
    for (size_t i = 0; letters[i]; i++)
        jobs = text_of("%s, {'type': 'jobs', 'count': 1, 'start': %d, 'duration': 100, 'inputs': "
                       "{'from': 'datasets', 'datasets': '%c'}}",
                       jobs, (int)i * gap_s, letters[i]);
    const char *files = "";
    for (const char *letter = "abc"; *letter; letter++)
        files = text_of("%s%s{'type': 'data_taking', 'rse_expression': 'A', 'prefix': '%c', "
                        "'count': 1, 'files': 1, 'size': '1GB'}",
                        files, *files ? ", " : "", *letter);
    write_chain_scenario(text_of(
        "'rucio': {'submitter': {'interval': 0}, 'finisher': {'interval': 0}}, 'sites': [{'name': "
        "'S', 'rse': 'B', 'staging': {'policy': 'carousel'}}], 'workloads': [%s%s]",
        files, jobs));
}

static void the_window_admits_jobs_in_order(void **state)
{
    write_reads("abcb", 1);
    const cJSON *run = run_with("rses.B.capacity=1.5GB");
    /* The second job for b moves with the first. */
    assert_string_equal(column_of("jobs", "started_s"), "10 20.1 30.2 20.1");
    assert_near(metric(run, "jobs.effective_network_usage"), 0.75, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 0, 0);
    run_with("rses.B.capacity=1.5GB; sites.S.staging.release=end; sites.S.staging.linger=5; "
             "sites.S.staging.linger_rate=1GB/s");
    assert_string_equal(column_of("jobs", "started_s"), "10 126.1 242.2 126.1");
    assert_near(metric(run_with(""), "storage.used_bytes[B]"), 3e9, 0);
}

static void what_can_never_fit_is_reported(void **state)
{
    write_reads("ab", 1);
    assert_mentions(try_with("rses.B.capacity=0.9GB").err,
                    "2 jobs failed|can never fit the window");
    assert_mentions(try_with("rses.B.capacity=1.5GB; workloads.2.rse_expression=B").err,
                    "2 jobs failed|other data leaves");
    assert_mentions(
        try_with("faults.failures=[{'link': 'ab', 'probability': 1}]; rses.B.capacity=1GB").err,
        "2 jobs failed|could not be copied");
    assert_string_equal(column_of("jobs", "state"), "failed failed");
}

#define COLD "rses.A.attributes.rse_type=TAPE; rses.B.capacity=1GB; sites.S.staging.cold=C"

static double recalls(const char *changes)
{
    return metric(run_with(text_of(COLD "; %s", changes)), "tape.recalled_files");
}

static void the_cold_tier_spares_the_tape(void **state)
{
    write_reads("abacab", 1000);
    assert_near(recalls("seed=1"), 3, 0);
    assert_near(recalls("sites.S.staging.max_cold_size=0.5GB"), 6, 0);
    assert_near(recalls("rses.C.capacity=0.5GB"), 6, 0);
    assert_near(recalls("rses.C.capacity=2GB; rses.C.eviction=lru"), 4, 0);
    assert_near(recalls("rses.C.capacity=2GB; rses.C.eviction=fifo"), 5, 0);
    assert_near(recalls("rses.C.capacity=2GB; rses.C.eviction=lfu"), 4, 0);
}

static void a_file_goes_from_a_library_through_a_disk_into_a_bucket(void **state)
{
    write_tape_scenario("a,1GB,X\n",
                        "{'type': 'jobs', 'count': 2, 'interval': '1d', 'inputs': {'rse': 'A'}}");
    const cJSON *run = run_with("fts={}; rses.B.capacity=1GB; rses.C={'name': 'C', 'host': 'c', "
                                "'type': 'cloud', 'region': 'europe'}; sites=[{'name': 'S', 'rse': "
                                "'B', 'staging': {'policy': 'carousel', 'cold': 'C'}}]");
    assert_near(metric(run, "jobs.done"), 2, 0);
    assert_near(metric(run, "tape.recalled_bytes"), 1e9, 0);
    assert_near(metric(run, "cloud.egress_bytes"), 1e9, 0);
}

/* Every job must end, and the audit be clean, with several inputs, rules, faults and two sites on
 * one disk. */
static void random_carousels_never_jam(void **state)
{
    static const char *const choices[] = {
        "rses.B.capacity=4GB|rses.B.capacity=12GB; rses.B.min_free=2GB|rses.B.capacity=unlimited",
        "rses.C.capacity=3GB|rses.C.capacity=20GB; rses.C.eviction=largest|rses.C.min_free=1GB; "
        "rses.C.capacity=9GB",
        "sites.S.staging.release=end|sites.S.staging.linger=500|sites.S.slots=1",
        "workloads.j.read=stream|workloads.j.read=in_turn|workloads.j.outputs=1",
        "workloads.j.inputs.files=1|workloads.j.inputs.files=3",
        "fts={}|rucio.submitter.interval=0|rucio.retries=0",
        "faults.losses=[{'rse_expression': '*', 'start': 9000, 'fraction': "
        "0.3}]|faults.failures=[{'link': 'ab', 'probability': "
        "0.4}]|faults.outages=[{'rse_expression': 'B', 'start': 5000, 'duration': 4000, "
        "'announced': true}]"};
    write_chain_scenario(
        "'sites': [{'name': 'S', 'rse': 'B', 'staging': {'policy': 'carousel', 'cold': 'C'}}, "
        "{'name': 'T', 'rse': 'B', 'staging': 'carousel'}],"
        "'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 8, 'files': 5, "
        "'size': {'distribution': 'exponential', 'mean': '1GB'}},"
        "{'name': 'j', 'type': 'jobs', 'count': 200, 'interval': 100, 'duration': 300, 'inputs': "
        "{'from': 'datasets'}},"
        "{'type': 'script', 'steps': [{'op': 'add_rule', 'did': 'data:dataset.1', "
        "'rse_expression': 'B', 'at': 3000, 'lifetime': 4000, 'purge_replicas': true}]}]");
    for (guint32 seed = 1; seed <= audit_seeds(60); seed++) {
        const cJSON *run = run_with(random_changes(seed, choices, G_N_ELEMENTS(choices)));
        assert_near(metric(run, "jobs.unfinished"), 0, 0);
        assert_true(metric(run, "jobs.done") > 0);
    }
}

RUN_TESTS(TEST(the_window_admits_jobs_in_order), TEST(what_can_never_fit_is_reported),
          TEST(the_cold_tier_spares_the_tape),
          TEST(a_file_goes_from_a_library_through_a_disk_into_a_bucket),
          TEST(random_carousels_never_jam))
