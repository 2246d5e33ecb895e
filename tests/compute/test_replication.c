/* OptorSim's policies on the common jobs: replication, schedulers and access patterns. */
#include "support/support.h"

#include "baselines/optorsim/history.h"

extern const pf_replication pf_binomial_replication, pf_zipf_replication;

/* Files of 100 MB lie on A. The site on b has room for two, and the one on c for all. */
static void write_sites(const char *files)
{
    write_chain_scenario(text_of(
        "'sites': [{'name': 'near', 'rse': 'B', 'slots': 1, 'staging': 'on_access'}, {'name': "
        "'far', "
        "'rse': 'C', 'slots': 1, 'staging': 'on_access'}], 'workloads': [{'type': 'listed_files', "
        "'files': [{'name': 'x', 'size': '100MB'}, {'name': 'y', 'size': '100MB'}, {'name': 'z', "
        "'size': '100MB'}], 'places': [{'one_of': ['A']}]}, {'name': 'jobs', 'type': 'jobs', "
        "'count': 1, 'sites': ['near'], 'read': 'in_turn', 'time_per_file': '1s', 'inputs': "
        "{'from': 'listed', 'files': [%s]}}]",
        files));
    write_file("s.json", replaced(read_file("s.json"), "\"host\": \"b\"",
                                  "\"host\": \"b\", \"capacity\": \"200MB\""));
}

static double fetches(const char *changes)
{
    return metric(run_with(changes), "links.bytes[ab]") / 1e8;
}

static void strategies_choose_their_victims(void **state)
{
    write_sites("'x', 'x', 'y', 'z', 'x'");
    assert_near(fetches("sites.near.staging.strategy=none"), 5, 1e-9);
    assert_near(fetches("sites.near.staging.strategy=lru"), 4, 1e-9);
    assert_near(fetches("sites.near.staging.strategy=lfu"), 3, 1e-9);
    assert_near(metric(run_with("seed=1"), "jobs.effective_network_usage"), 4.0 / 5, 1e-9);
    assert_near(fetches("rses.B.capacity=50MB"), 5, 1e-9);
}

static void a_last_copy_stays(void **state)
{
    write_sites("'y', 'z'");
    const cJSON *run =
        run_with("rses.B.capacity=100MB; workloads.0.files.0.size=100MB; rses.A.capacity=250MB;"
                 "workloads.0.files.0.name=w; workloads.0.places=[{'one_of': ['A', 'B']}];"
                 "workloads.jobs.count=4");
    assert_near(metric(run, "jobs.done"), 4, 0);
    assert_near(metric(run, "storage.deleted_bytes[B]") > 0, 0, 0);
}

static GArray *history_of(const int *indices, size_t count)
{
    GArray *history = g_array_new(FALSE, FALSE, sizeof(pf_past_access));
    for (size_t i = 0; i < count; i++)
        g_array_append_vals(history, &(pf_past_access){.index = indices[i]}, 1);
    return history;
}

static void worth_follows_the_formulas(void **state)
{
    /* The centre is 2 and the spread 1.5, so the widths are 1, 3, 4, 6 and 7. */
    g_autoptr(GArray) walk = history_of((const int[]){1, 3}, 2);
    assert_near(pf_binomial_replication.worth(2, walk),
                2.0 / 4 + 20.0 / 64 + 70.0 / 256 + 924.0 / 4096 + 3432.0 / 16384, 1e-12);
    g_autoptr(GArray) ranked = history_of((const int[]){5, 5, 7, 9}, 4);
    assert_near(pf_zipf_replication.worth(5, ranked), 1 - 1.0 / 4, 1e-12);
    assert_near(pf_zipf_replication.worth(9, ranked), 1 - 2.0 / 4, 1e-12);
    assert_near(pf_zipf_replication.worth(6, ranked), 1 - 3.0 / 4, 1e-12);
    assert_near(pf_zipf_replication.worth(3, ranked), 1 - 2.0 / 4, 1e-12);
}

static void cost_schedulers_go_to_the_data(void **state)
{
    write_sites("'x', 'y', 'z'");
    const char *both = "workloads.jobs.sites=['near', 'far']; workloads.jobs.count=9";
    assert_near(
        metric(run_with(text_of("%s; workloads.jobs.scheduler=access_cost; workloads.0.fill=['C']",
                                both)),
               "jobs.done[far]"),
        9, 0);
    const cJSON *spread = run_with(text_of("%s; workloads.jobs.scheduler=queue_access_cost", both));
    assert_true(metric(spread, "jobs.done[far]") > 0);
    assert_true(metric(spread, "jobs.done[near]") > metric(spread, "jobs.done[far]"));
}

static void patterns_read_as_often_as_there_are_inputs(void **state)
{
    static const char *const patterns[] = {"random", "unitary_walk", "gaussian_walk", "zipf"};
    write_sites("'x', 'y', 'z'");
    const char *many =
        "workloads.jobs.count=2000; workloads.0.files.0.size=0; workloads.0.files.1.size=1;"
        "workloads.0.files.2.size=0; results.detail=summary";
    for (size_t i = 0; i < G_N_ELEMENTS(patterns); i++)
        assert_near(metric(run_with(text_of("%s; workloads.jobs.access=%s", many, patterns[i])),
                           "run.simulated_s"),
                    6000, 1e-3);
    assert_near(
        metric(run_with(text_of("%s; workloads.jobs.access=random", many)), "jobs.read_bytes"),
        2000, 0.06);
    /* With a shape of 1, the second of three has (1/2 - 1/3) / (1 - 1/3) of the reads. */
    assert_near(
        metric(run_with(text_of("%s; workloads.jobs.access={'pattern': 'zipf', 'shape': 1}", many)),
               "jobs.read_bytes"),
        6000.0 / 4, 0.06);
}

static void time_counts_from_arrival_with_look_ups(void **state)
{
    write_sites("'x'");
    const cJSON *run =
        run_with("workloads.0.fill=['B']; rses.B.capacity=1GB; workloads.jobs.count=3;"
                 "sites.near.max_queue=1; sites.near.lookup_time=2s");
    assert_near(metric(run, "jobs.mean_time_s"), 2 * 3.01, 1e-6);
    run_with("workloads.jobs.count=3; workloads.jobs.per_hour=[0, 2]");
    assert_string_equal(column_of("jobs", "submitted_s"), "5400 7200 12600");
}

RUN_TESTS(TEST(strategies_choose_their_victims), TEST(a_last_copy_stays),
          TEST(worth_follows_the_formulas), TEST(cost_schedulers_go_to_the_data),
          TEST(patterns_read_as_often_as_there_are_inputs),
          TEST(time_counts_from_arrival_with_look_ups))
