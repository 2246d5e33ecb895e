/* A validation of learned timings: on every log of the outside data, and on a synthetic grid. */
#include "formats/io/input.h"
#include "formats/io/output.h"
#include "judges/kind.h"
#include "judges/synthetic_log.h"
#include "study/calibrate/backtest.h"
#include "study/scratch.h"

#include <math.h>
#include <string.h>

typedef struct options {
    double training_share;
    double least_bias;
    double most_bias;
    pf_settings noisy_logs;
    double most_ks_distance;
    int64_t synthetic_rows;
    double most_synthetic_error;
    double least_gain_over_globem;
} options;

#define FIGURE(field, words)                                                                       \
    {                                                                                              \
        PF_KEY(options, field, PF_OPT_QUANTITY), .required = true, .help = (words)                 \
    }

static const pf_option option_rows[] = {
    FIGURE(training_share, "Of each log's rows."),
    FIGURE(least_bias, "On a log that is judged by its median error."),
    FIGURE(most_bias, "Likewise."),
    {PF_KEY(options, noisy_logs, PF_OPT_TEXTS),
     .help = "Folders of logs that are judged by their distribution."},
    FIGURE(most_ks_distance, "On those, with noise."),
    {PF_KEY(options, synthetic_rows, PF_OPT_COUNT), .required = true,
     .help = "Of the synthetic log."},
    FIGURE(most_synthetic_error, "The median error of its response times."),
    FIGURE(least_gain_over_globem, "The baseline's error over that."),
    {0}};

static double figure(const pf_metrics *metrics, const char *name)
{
    return metrics ? pf_metrics_get(metrics, name) : NAN;
}

static void check_at_most(const pf_validation *validation, const char *subject, const char *what,
                          double most, double obtained)
{
    g_autofree char *name = g_strdup_printf("%s: %s, at most", subject, what);
    pf_verdicts_add_range(validation->verdicts, validation->name, name, most, obtained, 0, most);
}

static void check_bias(const pf_validation *validation, const char *subject, double obtained)
{
    const options *limits = validation->options;
    g_autofree char *name =
        g_strdup_printf("%s: bias, from %g to %g", subject, limits->least_bias, limits->most_bias);
    pf_verdicts_add_range(validation->verdicts, validation->name, name, 1, obtained,
                          limits->least_bias, limits->most_bias);
}

/* The lowest percentage in the table of a log's notes, but for models that use history. */
static double best_baseline(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "SOURCE.md", NULL);
    g_autofree char *text = NULL;
    g_auto(GStrv) lines =
        g_strsplit(g_file_get_contents(path, &text, NULL, NULL) ? text : "", "\n", -1);
    double best = NAN;
    for (char **line = lines; *line; line++) {
        for (char *cell = **line == '|' && !strstr(*line, "history") ? *line : NULL; cell;
             cell = strchr(cell + 1, '|')) {
            char *end = NULL;
            double percent = g_ascii_strtod(cell + 1, &end);
            best = *end == '%' ? fmin(best, percent / 100) : best;
        }
    }
    return best;
}

static void run_log(const pf_validation *validation, const char *name, const char *scratch,
                    pf_error *err)
{
    const options *limits = validation->options;
    g_autofree char *folder = g_build_filename(validation->data, "traces", name, NULL);
    g_autofree char *trace = g_build_filename(folder, "normalised.csv.gz", NULL);
    if (!g_file_test(trace, G_FILE_TEST_EXISTS))
        return;
    pf_backtest test = {trace, "auto", limits->training_share, false, NULL};
    for (size_t i = 0; i < limits->noisy_logs.count; i++)
        test.noise = test.noise || strcmp(limits->noisy_logs.items[i].text, name) == 0;
    g_autoptr(pf_metrics) metrics = pf_backtest_run(&test, validation->runner, scratch, err);
    double baseline = best_baseline(folder);
    if (test.noise)
        check_at_most(validation, name, "KS distance with noise", limits->most_ks_distance,
                      figure(metrics, "replay.ks_distance"));
    else if (!isnan(baseline))
        check_at_most(validation, name, "median error", baseline,
                      figure(metrics, "replay.median_error"));
    if (!test.noise)
        check_bias(validation, name, figure(metrics, "replay.bias"));
}

static void run_logs(const pf_validation *validation, const char *scratch, pf_error *err)
{
    g_autofree char *folder = pf_validation_data(validation, "traces");
    g_autoptr(GPtrArray) names = folder ? pf_list_files(folder, "") : g_ptr_array_new();
    guint before = validation->verdicts->checks->len;
    for (guint i = 0; i < names->len; i++)
        run_log(validation, names->pdata[i], scratch, err);
    if (validation->verdicts->checks->len == before)
        pf_validation_skip(validation, "`data`");
}

static void run_synthetic(const pf_validation *validation, const char *path, const char *scratch,
                          pf_error *err)
{
    const options *limits = validation->options;
    g_auto(pf_output) log = {0};
    if (pf_output_open(&log, path, err) < 0)
        return;
    pf_synthetic_log_write(log.stream, (size_t)limits->synthetic_rows, 1);
    if (pf_output_commit(&log, err) < 0)
        return;
    g_autoptr(pf_metrics) hybrid =
        pf_backtest_run(&(pf_backtest){path, "auto", limits->training_share, false, NULL},
                        validation->runner, scratch, err);
    g_autoptr(pf_metrics) globem =
        pf_backtest_run(&(pf_backtest){path, "globem", limits->training_share, false, NULL},
                        validation->runner, scratch, err);
    double error = figure(hybrid, "replay.response_median_error");
    check_at_most(validation, "synthetic", "median error of response times",
                  limits->most_synthetic_error, error);
    g_autofree char *share =
        g_strdup_printf("the same against globem's / %g", limits->least_gain_over_globem);
    check_at_most(validation, "synthetic", share,
                  figure(globem, "replay.response_median_error") / limits->least_gain_over_globem,
                  error);
    check_bias(validation, "synthetic", figure(hybrid, "replay.response_bias"));
}

static void run(const pf_validation *validation, pf_error *err)
{
    g_auto(pf_scratch) scratch = {0};
    const char *synthetic = pf_scratch_path(&scratch, ".csv", err);
    if (!synthetic)
        return;
    run_logs(validation, scratch.folder, err);
    run_synthetic(validation, synthetic, scratch.folder, err);
}

const pf_validation_kind pf_hybrid_validation = {
    {.name = "hybrid", .options = option_rows, .size = sizeof(options)}, run};
