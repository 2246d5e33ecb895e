#include "support/support.h"

#include "formats/logs/trace.h"

#include <gsl/gsl_sort_double.h>

static const cJSON *fit_of(bool is_smooth)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(GString) rows = g_string_new("source,destination,size,t_start,t_end\n");
    double now_s = 1e9;
    for (int i = 0; i < 5000; i++) {
        double share = g_rand_double_range(random, 1e-9, 1);
        double bytes = is_smooth ? 2e9 * pow(-log(share), 1 / 3.0) : share < 0.3 ? 1e9 : 8e9;
        now_s -= 20 * log(g_rand_double_range(random, 1e-9, 1));
        g_string_append_printf(rows, "A,B,%.0f,%.6f,%.6f\n", bytes, now_s, now_s + bytes / 5e7);
    }
    write_file("trace.csv", rows->str);
    return cJSON_GetObjectItem(petaflow_json("fit trace.csv -o s.json"), "fits");
}

static void the_law_that_made_a_trace_is_found(void **state)
{
    const cJSON *fits = fit_of(true);
    assert_string_equal(text_in(fits, 0, "chosen"), "exponential");
    assert_string_equal(text_in(fits, 1, "chosen"), "weibull");
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.bytes") / 5000, 2e9 * tgamma(4 / 3.0), 0.02);
    assert_near(metric(run, "transfers.last_end_s"), 1e5, 0.06);
    assert_near(metric(run, "transfers.mean_duration_s"), 40 * tgamma(4 / 3.0), 0.02);
    assert_mentions(petaflow("fit trace.csv -o s.json").out,
                    "lognormal|exponentiated_weibull|Kolmogorov");
    assert_refused("fit trace.csv -o trace.csv", "overwrite");
    assert_refused("fit trace.csv", "-o SCENARIO");
}

static void the_sample_is_kept_where_no_law_fits(void **state)
{
    assert_string_equal(text_in(fit_of(false), 1, "chosen"), "empirical");
    assert_mentions(read_file("s.json"), "\"values\": [\"1GB\", \"8GB\"]");
    assert_near(metric(run_with(""), "transfers.bytes") / 5000, 5.9e9, 0.03);
}

static void dune_comes_out_with_its_count_volume_and_median(void **state)
{
    const char *path = reference_data("traces/dune-rucio-2021/normalised.csv.gz");
    if (!path)
        skip();
    g_autoptr(pf_trace) trace = NULL;
    g_auto(pf_error) err = {0};
    assert_int_equal(pf_trace_read(&trace, path, NULL, &err), 0);
    petaflow_json(text_of("fit '%s' -o s.json", path));
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.done"), (double)trace->count, 0);
    assert_near(metric(run, "transfers.bytes"), trace->bytes, 0.05);
    g_autofree double *real = g_new(double, trace->count);
    g_autofree double *generated = g_new(double, trace->count);
    const cJSON *row = rows_of("transfers")->child;
    for (size_t i = 0; i < trace->count; i++, row = row->next) {
        real[i] = (double)trace->rows[i].bytes;
        generated[i] = cJSON_GetObjectItem(row, "bytes")->valuedouble;
    }
    gsl_sort(real, 1, trace->count);
    gsl_sort(generated, 1, trace->count);

    assert_near(generated[trace->count / 2], real[trace->count / 2], 0.05);
}

RUN_TESTS(TEST(the_law_that_made_a_trace_is_found), TEST(the_sample_is_kept_where_no_law_fits),
          TEST(dune_comes_out_with_its_count_volume_and_median))
