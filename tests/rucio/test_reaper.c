#include "support/support.h"

/* 300 files of 1 GB fill A to 5 GB past its watermark. Their rule expires at once. */
static void write_full_disk(void)
{
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, "
                         "'files': 300, 'size': '1GB', 'start': 10,"
                         "'rules': [{'rse_expression': 'A', 'lifetime': 1}]}]");
}

#define WATERMARK "rses.A.capacity=400GB; rses.A.min_free=105GB"

static void a_cached_need_overshoots_and_a_fresh_one_does_not(void **state)
{
    write_full_disk();
    /* The need is read at 600. Passes at 600, 780, 960 and 1140 each take six files for it. */
    const cJSON *run = run_with(WATERMARK);
    assert_near(metric(run, "deletions.done"), 24, 0);
    assert_near(metric(run, "deletions.overshoot_bytes[A]"), 19e9, 0);
    assert_near(metric(run, "deletions.last_copies"), 24, 0);
    assert_near(number_in(rows_of("deletions"), 0, "time_s"), 602, 0);
    assert_near(column_sum(rows_of("storage_series"), "deleted_bytes"), 24e9, 0);

    run = run_with(WATERMARK "; rucio.reaper.need_lifetime=0");
    assert_near(metric(run, "deletions.done"), 6, 0);
    assert_near(number_in(rows_of("deletions"), 0, "time_s"), 62, 0);
}

static void without_need_only_greed_or_a_purge_deletes(void **state)
{
    write_full_disk();
    assert_near(metric(run_with(""), "deletions.done"), 0, 0);
    /* From the cleaner's round at 60, three batches of 20 s without a pause. */
    const cJSON *run = run_with("rses.A.attributes.greedyDeletion=true");
    assert_near(metric(run, "deletions.done"), 300, 0);
    assert_near(metric(run, "run.simulated_s"), 120, 0);
    assert_near(
        metric(run_with("workloads.0.rules.0.purge_replicas=true"), "storage.used_bytes[A]"), 0, 0);
    assert_int_equal(count_rows(rows_of("deletions"), "cause", "purged"), 300);
    assert_near(metric(run_with(WATERMARK "; workloads.0.rules.0.locked=true"), "deletions.done"),
                0, 0);
    assert_near(metric(run_with(WATERMARK "; rses.A.attributes.availability_delete=false"),
                       "deletions.done"),
                0, 0);
}

static void deletions_wait_out_an_outage(void **state)
{
    write_full_disk();
    run_with("rses.A.attributes.greedyDeletion=true; faults.outages=[{'host': 'a', 'start': 70, "
             "'duration': 1000}]");
    assert_near(number_in(rows_of("deletions"), 0, "time_s"), 80 + 2 * 600, 0);
}

static void the_undertaker_purges_an_expired_dataset(void **state)
{
    write_full_disk();
    const char *expiring = "workloads.0.rules.0.lifetime=unlimited; workloads.0.lifetime=1h";
    assert_near(metric(run_with(expiring), "deletions.done"), 300, 0);
    assert_near(number_in(rows_of("rules"), 0, "removed_s"), 3660, 0);
    /* A rule of over 10,000 locks gets another hour. */
    assert_near(
        metric(run_with(text_of("%s; workloads.0.files=10001", expiring)), "deletions.done"), 10001,
        0);
    assert_near(number_in(rows_of("rules"), 0, "removed_s"), 3660 + 3660, 0);
}

RUN_TESTS(TEST(a_cached_need_overshoots_and_a_fresh_one_does_not),
          TEST(without_need_only_greed_or_a_purge_deletes), TEST(deletions_wait_out_an_outage),
          TEST(the_undertaker_purges_an_expired_dataset))
