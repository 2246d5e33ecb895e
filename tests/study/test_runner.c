/* Sweeps through the library, in this process. */
#include "study/sweep/points.h"
#include "study/sweep/sweep.h"
#include "support/support.h"

/* Of one file of 1, 2 and 3 GB over 100 MB/s. */
static int sweep_with(pf_sweep **out, const pf_runner *runner, pf_error *err)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': '1GB'}]");
    g_autoptr(GPtrArray) settings =
        pf_points_expand((const char *const[]){"workloads.0.size=1GB,2GB,3GB", NULL}, 1, err);
    *out = pf_sweep_new(&(pf_sweep_terms){
        .scenario = "s.json", .seeds = 1, .database = "library.db", .runner = runner});
    return pf_sweep_run(*out, settings, err);
}

static int begun;

static void count_run(void)
{
    begun++;
}

static bool has_begun_two(const pf_runner *runner)
{
    return begun >= 2;
}

static void a_sweep_stops_when_told_and_resumes(void **state)
{
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_sweep) stopped = NULL;
    const pf_runner runner = {
        .routers = routers, .is_stopped = has_begun_two, .beginning = count_run};
    assert_int_equal(sweep_with(&stopped, &runner, &err), -1);
    assert_int_equal(err.code, PF_ERROR_INTERRUPTED);
    assert_int_equal(begun, 2);
    assert_int_equal(pf_point_done(pf_point_at(stopped, 0)), 1);
    assert_int_equal(pf_point_done(pf_point_at(stopped, 2)), 0);
    pf_error_clear(&err);

    g_autoptr(pf_sweep) resumed = NULL;
    assert_int_equal(sweep_with(&resumed, NULL, &err), 0);
    assert_int_equal(resumed->reused, 1 + pf_point_done(pf_point_at(stopped, 1)));
    for (guint i = 0; i < 3; i++)
        assert_near(
            pf_metrics_get(pf_point_at(resumed, i)->metrics->pdata[0], "transfers.last_end_s"),
            10.0 * (i + 1), 1e-6);
}

RUN_TESTS(TEST(a_sweep_stops_when_told_and_resumes))
