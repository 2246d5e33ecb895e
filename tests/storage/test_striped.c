#include "support/support.h"

/* S and its members M and N are on b, which A reaches at 100 MB/s. Each member reads at 10 MB/s and
 * writes at 5. */
static void write_grid(const char *workloads)
{
    const char *rates = "'host': 'b', 'read_bandwidth': '10MB/s', 'write_bandwidth': '5MB/s'";
    write_file("p.xml", chain_platform);
    write_json("s.json",
               text_of("{'petaflow': 1, 'platform': 'p.xml', 'rses': [{'name': 'A', 'host': 'a'},\n"
                       "{'name': 'S', 'host': 'b', 'type': 'striped', 'members': ['M', 'N'], "
                       "'block_size': '1MB'},\n{'name': 'M', %s}, {'name': 'N', %s}],\n"
                       "'workloads': [%s]}",
                       rates, rates, workloads));
}

#define TRANSFER(from, to)                                                                         \
    "{'name': 't', 'type': 'transfers', 'source': '" from "', 'destination': '" to                 \
    "', 'count': 1, 'size': '200MB'}"
#define FILE_ON(rse)                                                                               \
    "{'type': 'listed_files', 'files': [{'name': 's:f', 'size': '200MB'}], 'places': [{'one_of': " \
    "'" rse "'}]}"

static double time_with(const char *changes)
{
    return metric(run_with(changes), "workload.mean_duration_s[t]");
}

static double on_members(const cJSON *run)
{
    return metric(run, "storage.used_bytes[M]") + metric(run, "storage.used_bytes[N]");
}

static void a_read_takes_as_long_as_its_slower_side(void **state)
{
    write_grid(TRANSFER("S", "A"));
    assert_near(time_with(""), 10, 1e-6);
    assert_near(time_with("rses.S.width=1"), 20, 1e-6);
    assert_near(time_with("rses.S.overhead=3"), 13, 1e-6);
    assert_near(time_with("rses.S.block_size=150MB"), 15, 1e-6);
    assert_near(time_with("rses.N.read_bandwidth=4MB/s"), 25, 1e-6);
    assert_near(time_with("rses.M.read_bandwidth=1GB/s; rses.N.read_bandwidth=1GB/s"), 2, 1e-6);
    assert_near(time_with("workloads.t.count=2"), 20, 1e-6);
    assert_near(time_with("network.model=cm02"), 10, 1e-3);
    assert_near(on_members(run_with("")), 0, 0);
}

static void a_write_sends_every_replica_and_takes_space(void **state)
{
    write_grid(TRANSFER("A", "S"));
    assert_near(time_with(""), 20, 1e-6);
    const cJSON *run = run_with("rses.S.replicas=2");
    assert_near(metric(run, "workload.mean_duration_s[t]"), 40, 1e-6);
    assert_near(metric(run, "storage.used_bytes[S]"), 2e8, 0);
    assert_near(on_members(run), 4e8, 0);
    assert_near(on_members(run_with("rses.S.capacity=100MB")), 0, 0);
    run = run_with("faults.failures=[{'rse_expression': 'N', 'probability': 1}]");
    assert_near(metric(run, "storage.used_bytes[S]") + on_members(run), 0, 0);
    assert_near(on_members(run_with("faults.failures=[{'link': 'ab', 'probability': 1}]")), 0, 0);
}

static void outages_hold_up_what_needs_them(void **state)
{
    write_grid(TRANSFER("S", "A"));
    const char *member = "faults.outages=[{'rse_expression': 'M', 'start': 0, 'duration': 100}]";
    assert_near(time_with(member), 110, 1e-6);
    assert_near(time_with(text_of("%s; rses.S.replicas=2", member)), 20, 1e-6);
    assert_near(time_with("faults.outages=[{'link': 'ab', 'start': 5, 'duration': 100}]"), 105,
                1e-6);
    assert_near(time_with("faults.outages=[{'rse_expression': 'S', 'start': 5, 'duration': 100}]"),
                105, 1e-6);
    assert_mentions(
        try_with("faults.outages=[{'rse_expression': 'M', 'start': 5, 'duration': 'unlimited'}]")
            .err,
        "from M to door@S are stuck");
    run_with(text_of("%s; fts={}", member));
    assert_mentions(column_of("transfers", "reason"), "is down");
}

static void a_rule_puts_a_file_there_and_the_reaper_takes_it(void **state)
{
    write_grid(FILE_ON("A") ", {'type': 'script', 'steps': [{'at': 1, 'op': 'add_rule', 'id': 'r', "
                            "'did': 's:f', 'rse_expression': 'S', 'lifetime': '1d'}]}");
    assert_near(on_members(run_with("duration=12h")), 2e8, 0);
    const cJSON *run = run_with("duration=3d; rses.S.attributes={'greedyDeletion': true}");
    assert_near(metric(run, "deletions.done"), 1, 0);
    assert_near(on_members(run), 0, 0);
    run = run_with(
        "duration=12h; faults.losses=[{'rse_expression': 'S', 'start': '3h', 'fraction': 1}]");
    assert_int_equal(count_rows(rows_of("transfers"), "destination", "S"), 2);
    assert_near(on_members(run), 2e8, 0);
}

static void jobs_read_what_was_there_from_the_start(void **state)
{
    write_grid(FILE_ON("S") ", {'name': 't', 'type': 'jobs', 'count': 1, 'inputs': {'rse': 'S'}, "
                            "'outputs': 1, 'output_size': '10MB'}");
    const char *site = "sites=[{'name': 'X', 'host': 'a', 'output': 'S'}]";
    const cJSON *run = run_with(site);
    assert_near(metric(run, "jobs.mean_time_s"), 10 + 1, 1e-6);
    assert_near(on_members(run), 2.1e8, 0);
    run = run_with(text_of("%s; faults.outages=[{'host': 'a', 'start': 5, 'duration': 1}]", site));
    assert_near(metric(run, "transfers.cancelled"), 3, 0);
    run = run_with(
        text_of("%s; faults.losses=[{'rse_expression': 'S', 'start': 5, 'fraction': 1}]", site));
    assert_near(metric(run, "jobs.failed"), 1, 0);
    assert_near(on_members(run), 0, 0);
}

static void unfit_members_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {"rses.S.members=['M', 'S']", "S cannot be a member"},
        {"rses.S.members=['M', 'M']", "a member twice"},
        {"rses.S.members=['M', 'X']", "no storage element \"X\""},
        {"rses.S.members=[]", "members"},
        {"rses.M.capacity=1TB", "has a capacity"},
        {"rses.S.replicas=3", "more than its 2 members"}};
    write_grid(TRANSFER("S", "A"));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        outcome result = try_with(cases[i][0]);
        assert_int_equal(result.status, 2);
        assert_mentions(result.err, cases[i][1]);
    }
}

RUN_TESTS(TEST(a_read_takes_as_long_as_its_slower_side),
          TEST(a_write_sends_every_replica_and_takes_space), TEST(outages_hold_up_what_needs_them),
          TEST(a_rule_puts_a_file_there_and_the_reaper_takes_it),
          TEST(jobs_read_what_was_there_from_the_start), TEST(unfit_members_are_refused))
