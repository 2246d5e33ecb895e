#include "support/support.h"

/* Files of 1 GB on A, and workers on b, which reach A at 100 MB/s and C at 50 MB/s. */
static void write_jobs(void)
{
    write_chain_scenario("'sites': [{'name': 'S', 'host': 'b', 'output': 'C'}], 'workloads': "
                         "[{'name': 'f', 'type': 'files', 'rses': 'A', 'count': 10, 'size': '1GB'},"
                         "{'name': 'j', 'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A', "
                         "'count': 2}, 'duration': 100}]");
}

static double job_time(const char *changes)
{
    return metric(run_with(changes), "jobs.mean_time_s");
}

static void a_job_reads_computes_and_writes(void **state)
{
    write_jobs();
    assert_near(job_time(""), 120, 1e-9);
    assert_near(job_time("workloads.j.read=in_turn"), 120, 1e-9);
    assert_near(job_time("workloads.j.read=stream"), 100, 1e-9);
    assert_near(job_time("workloads.j.read=stream; workloads.j.duration=5"), 20, 1e-9);
    assert_near(job_time("workloads.j.time_per_file=7; workloads.j.rate=10MB/s; sites.S.speed=2"),
                20 + (100 + 14 + 200) / 2.0, 1e-9);
    assert_near(job_time("workloads.j.inputs.count=0"), 100, 1e-9);
    assert_near(job_time("rses.A.access_latency=30"), 180, 1e-9);
    const cJSON *run = run_with("workloads.j.outputs=2; workloads.j.output_size=100MB");
    assert_near(metric(run, "jobs.mean_time_s"), 124, 1e-9);
    assert_near(metric(run, "storage.used_bytes[C]"), 2e8, 0);
    assert_near(metric(run, "jobs.read_bytes"), 2e9, 0);
    assert_near(metric(run, "jobs.effective_network_usage"), 1, 0);
    assert_near(metric(run_with("sites.S.rse=A"), "jobs.effective_network_usage"), 0, 0);
    assert_mentions(
        try_with("workloads.j.outputs=1; workloads.j.output_size=2; rses.C.capacity=1").err,
        "1 jobs failed|no space for an output");
    assert_mentions(try_with("workloads.j.inputs.rse=B").err, "no file for them to read");
}

/* Erlang's C formula: at a load of 0.7 on two slots, the mean wait is 0.49 / 0.51 of a job. */
static void slots_queue_as_theory_says(void **state)
{
    write_jobs();
    const cJSON *run = run_with(
        "results.detail=summary; sites.S.slots=2; workloads.j={'type': 'jobs', 'count': 400000,"
        "'interval': {'distribution': 'exponential', 'mean': 10}, 'duration': {'distribution': "
        "'exponential', 'mean': 14}}");
    assert_near(metric(run, "jobs.mean_wait_s"), 14 * 0.49 / 0.51, 0.04);
    assert_near(metric(run, "jobs.slot_use"), 0.7, 0.01);
}

static void a_workflows_schedulers_serve_other_jobs(void **state)
{
    write_jobs();
    const char *two = "sites=[{'name': 'S', 'rse': 'A', 'slots': 2}, {'name': 'T', 'rse': 'B', "
                      "'slots': 4}]; workloads.j.count=6";
    run_with(text_of("%s; workloads.j.scheduler=most_free", two));
    const cJSON *rows = rows_of("jobs");
    assert_int_equal(count_rows(rows, "site", "S"), 2);
    assert_near(column_sum(rows, "started_s"), 0, 0);
    assert_near(
        metric(run_with(text_of("%s; workloads.j.scheduler=locality", two)), "jobs.done[S]"), 6, 0);
}

static void jobs_go_to_sites_with_room(void **state)
{
    write_jobs();
    const char *two = "sites=[{'name': 'S', 'host': 'b', 'slots': 1, 'max_queue': 1}, {'name': "
                      "'T', 'host': 'b', 'slots': 1, 'max_queue': 1, 'speed': 3}]; "
                      "workloads.j.count=400; workloads.j.inputs.count=0";
    assert_near(metric(run_with(two), "jobs.done[T]"), 300, 0.01);
    assert_near(metric(run_with(text_of("%s; workloads.j.sites=S", two)), "jobs.done[S]"), 400, 0);
    assert_near(
        metric(run_with(text_of("%s; duration=150; workloads.j.sites=S", two)), "jobs.unfinished"),
        2, 0);
    assert_string_equal(column_of("jobs", "state"), "done running queued");
    assert_refused("run s.json --set workloads.j.sites=X", "has no site \"X\"");
    assert_refused("run s.json --set sites=[]", "somewhere to run");
}

static void slots_in_the_cloud_are_billed(void **state)
{
    write_jobs();
    const cJSON *run = run_with("rses.A={'name': 'A', 'host': 'a', 'type': 'cloud', 'region': "
                                "'europe'}; sites.S.region=europe; cloud.prices={'compute': 3.6}; "
                                "workloads.j.outputs=1; workloads.j.output_size=1.5GB");
    assert_near(metric(run, "cloud.compute_usd[S]"), 0.150, 1e-9);
    assert_near(metric(run, "cloud.egress_bytes"), 1.5e9, 0);
}

static double share_of_reads(const char *changes, double bytes)
{
    const cJSON *run = run_with(
        text_of("results.detail=summary; workloads.j.count=20000; workloads.j.inputs.count=1; %s",
                changes));
    return metric(run, "jobs.read_bytes") / metric(run, "jobs.done") / bytes;
}

static void popularity_fades_with_age(void **state)
{
    write_chain_scenario(
        "'sites': [{'name': 'S', 'host': 'b'}], 'workloads': [{'type': 'files', 'rses': 'A', "
        "'count': 30, 'size': 0}, {'type': 'files', 'rses': 'A', 'count': 10, 'size': 1000, "
        "'start': '2d'},"
        "{'name': 'j', 'type': 'jobs', 'count': 1, 'start': '9d', 'inputs': {'rse': 'A'}}]");
    assert_near(share_of_reads("seed=1", 1000), 0.25, 0.04);
    assert_near(share_of_reads("workloads.j.inputs.half_life=1d", 1000), 40.0 / 70, 0.03);
    assert_near(
        share_of_reads("workloads.j.inputs.half_life=1d; workloads.j.inputs.weigh=classes", 1000),
        0.8, 0.03);
}

static void jobs_can_read_datasets(void **state)
{
    write_chain_scenario(
        "'sites': [{'name': 'S', 'host': 'b'}], 'workloads': [{'type': 'data_taking', "
        "'rse_expression': 'A', 'count': 3, 'files': 4, 'size': 10}, {'type': 'jobs', 'count': 5, "
        "'inputs': {'from': 'datasets', 'files': 'unlimited'}}]");
    assert_near(metric(run_with(""), "jobs.read_bytes"), 200, 0);
}

RUN_TESTS(TEST(a_job_reads_computes_and_writes), TEST(slots_queue_as_theory_says),
          TEST(a_workflows_schedulers_serve_other_jobs), TEST(jobs_go_to_sites_with_room),
          TEST(slots_in_the_cloud_are_billed), TEST(popularity_fades_with_age),
          TEST(jobs_can_read_datasets))
