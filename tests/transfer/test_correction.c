/* A correction is learned from recorded and physical times, and scales a transfer's own time. */
#include "estimate/timing/training.h"
#include "support/support.h"

#include <gsl/gsl_randist.h>

enum { ROWS = 2000, PHYSICAL_S = 100 };

/* Rows from A and from C to B, whose physical time is off by a factor for each source. */
static bool train(const char *name, double factor_of_a, double factor_of_c, double scatter)
{
    g_autoptr(GString) log = g_string_new("source,destination,size,t_start,t_end\n");
    pf_random state = pf_random_stream(1, "test", "scatter");
    gsl_rng random = pf_random_as_gsl(&state);
    double physical_s[ROWS];
    for (int i = 0; i < ROWS; i++) {
        double factor =
            (i % 2 ? factor_of_c : factor_of_a) * gsl_ran_lognormal(&random, 0, scatter);
        physical_s[i] = i % 100 ? PHYSICAL_S : NAN;
        g_string_append_printf(log, "%s,B,%d,%d,%.6f\n", i % 2 ? "C" : "A",
                               100000000 + 1000 * (i % 7), 1000 * i,
                               1000 * i + PHYSICAL_S * factor);
    }
    write_file("log.csv", log->str);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_trace) trace = NULL;
    g_autoptr(pf_model) model = NULL;
    assert_int_equal(pf_trace_read(&trace, "log.csv", NULL, &err), 0);
    assert_int_equal(pf_train_correction(&model, trace, physical_s, false, &err), 0);
    FILE *stream = fopen(name, "w");
    pf_model_write(stream, model);
    fclose(stream);
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': 1e8}]");
    return model->is_only_noise;
}

/* Without a correction, a file takes 100 s. */
static const cJSON *corrected(const char *changes)
{
    return run_with(text_of("rses.B.stream_rate=1MB/s; transfers.correction=c; %s", changes));
}

static double mean_s(const char *changes)
{
    return metric(corrected(changes), "transfers.mean_duration_s");
}

static void it_scales_waits_and_own_rates_but_not_links(void **state)
{
    assert_false(train("c", 3, 0.5, 0));
    assert_mentions(petaflow("check c").out, "a correction of a physical model|1980 rows");
    assert_near(mean_s("seed=1"), 300, 0.01);
    assert_near(mean_s("workloads.0.source=C"), 50, 0.01);
    assert_near(mean_s("rses.A.access_latency=10"), 330, 0.01);
    assert_near(mean_s("workloads.0.size=1e10"), 30000, 0.01);
    assert_near(mean_s("workloads.0.count=100; transfers.slots=5"), 300, 0.01);
    assert_near(mean_s("workloads.0.source=C; workloads.0.count=100"), 200, 1e-9);
    const cJSON *run = corrected("workloads.0.count=7");
    assert_near(metric(run, "model.predictions"), 7, 0);
    assert_near(metric(run, "model.outside_training"), 0, 0);
    assert_near(metric(corrected("workloads.0.size=1e10"), "model.outside_training"), 1, 0);
}

static void scatter_alone_leaves_the_factor_at_1_and_becomes_noise(void **state)
{
    assert_true(train("c", 1, 1, 0.5));
    assert_mentions(petaflow("check c").out, "only noise");
    assert_near(mean_s("seed=1"), 100, 1e-12);
    const char *many = "transfers.noise=true; workloads.0.count=3000; transfers.slots";
    double noisy_s = mean_s(text_of("%s=2", many));
    assert_near(noisy_s, 100 * exp(0.5 * 0.5 / 2), 0.06);
    assert_near(mean_s(text_of("%s=20", many)), noisy_s, 1e-9);
}

static void a_replay_on_a_scenario_draws_its_noise(void **state)
{
    train("c", 1, 1, 0.5);
    write_chain_scenario("'transfers': {'correction': 'c'}");
    write_file("t.csv", "source,destination,size,files,concurrency,t_start\n"
                        "A,B,1e8,3000,2,0\n");
    const char *replay = "replay t.csv --scenario s.json --set rses.B.stream_rate=1MB/s";
    assert_near(metric(petaflow_json(replay), "transfers.mean_duration_s"), 100, 1e-9);
    assert_near(metric(petaflow_json(text_of("%s --noise", replay)), "transfers.mean_duration_s"),
                100 * exp(0.5 * 0.5 / 2), 0.06);
}

static void it_is_not_mixed_up_with_a_whole_model(void **state)
{
    train("c", 3, 0.5, 0);
    petaflow_json("train log.csv -o whole --estimator linear");
    assert_refused("run s.json --set rses.A.model=c",
                   "c: this is a correction|transfers.correction");
    assert_refused("replay log.csv --model c", "c: this is a correction");
    assert_refused("run s.json --set transfers.correction=whole", "whole|not a correction");
    assert_refused("run s.json --set transfers.correction=missing", "missing");
    const cJSON *run = corrected("rses.A.model=whole");
    assert_near(metric(run, "transfers.mean_duration_s"), 300, 0.01);
    assert_mentions(notes_of(run, "unused_key"), "transfers.correction had no effect on 1");
    assert_mentions(notes_of(run_with("transfers.noise=true"), "unused_key"), "noise|correction");
}

static void too_few_rows_are_refused(void **state)
{
    write_file("log.csv", "source,destination,size,t_start,t_end\nA,B,1,0,1\nA,B,1,0,2\n");
    g_auto(pf_error) err = {0};
    g_autoptr(pf_trace) trace = NULL;
    pf_model *model = NULL;
    assert_int_equal(pf_trace_read(&trace, "log.csv", NULL, &err), 0);
    assert_int_equal(pf_train_correction(&model, trace, (const double[]){1, 0}, false, &err), -1);
    assert_mentions(take_problems(&err), "log.csv|too few usable rows: 1");
}

RUN_TESTS(TEST(it_scales_waits_and_own_rates_but_not_links),
          TEST(scatter_alone_leaves_the_factor_at_1_and_becomes_noise),
          TEST(a_replay_on_a_scenario_draws_its_noise), TEST(it_is_not_mixed_up_with_a_whole_model),
          TEST(too_few_rows_are_refused))
