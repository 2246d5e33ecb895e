/* A validation of learned timings: on every log of the outside data, and on a synthetic grid. */
#include "formats/io/input.h"
#include "formats/io/output.h"
#include "judges/kind.h"
#include "judges/synthetic_log.h"
#include "study/calibrate/backtest.h"
#include "study/scratch.h"

#include <math.h>
#include <string.h>

typedef struct log_limits {
    double most_median_error;
    double most_ks_distance;
} log_limits;

typedef struct options {
    double training_share;
    pf_quantities cuts;
    pf_sections logs;
    double least_bias;
    double most_bias;
    int64_t synthetic_rows;
    double most_synthetic_error;
    double least_gain_over_globem;
} options;

#define FIGURE(field, words)                                                                       \
    {                                                                                              \
        PF_KEY(options, field, PF_OPT_QUANTITY), .required = true, .help = (words)                 \
    }

static const pf_option log_rows[] = {
    {PF_KEY(log_limits, most_median_error, PF_OPT_QUANTITY),
     .help = "The limit for the mean, over the cuts, of the log's median error."},
    {PF_KEY(log_limits, most_ks_distance, PF_OPT_QUANTITY),
     .help = "If given, the log is replayed with noise, and judged only by the mean of its KS "
             "distance over the cuts."},
    {0}};

static const pf_table log_table = {.options = log_rows, .size = sizeof(log_limits)};

static const pf_option option_rows[] = {
    FIGURE(training_share, "The cut of the synthetic log, and that of each log's baseline."),
    {PF_KEY(options, cuts, PF_OPT_QUANTITIES), .required = true,
     .help = "The shares of each log's rows that are trained on, one after another."},
    {PF_KEY(options, logs, PF_OPT_MAP), .table = &log_table,
     .help = "The limits of each log, by the name of its folder."},
    FIGURE(least_bias, "The least mean bias of a log that is judged by its median error."),
    FIGURE(most_bias, "The highest mean bias of such a log."),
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

static log_limits limits_of(const options *limits, const char *name)
{
    for (size_t i = 0; i < limits->logs.count; i++)
        if (strcmp(limits->logs.items[i].name, name) == 0)
            return *(const log_limits *)limits->logs.items[i].values;
    return (log_limits){NAN, NAN};
}

static void run_log(const pf_validation *validation, const char *name, const char *scratch,
                    pf_error *err)
{
    const options *limits = validation->options;
    g_autofree char *folder = g_build_filename(validation->data, "traces", name, NULL);
    g_autofree char *trace = g_build_filename(folder, "normalised.csv.gz", NULL);
    if (!g_file_test(trace, G_FILE_TEST_EXISTS))
        return;
    const log_limits own = limits_of(limits, name);
    bool noise = !isnan(own.most_ks_distance);
    double baseline = noise ? NAN : best_baseline(folder);
    double error = 0, bias = 0, ks_distance = 0, count = (double)limits->cuts.count;
    for (size_t i = 0; i < limits->cuts.count; i++) {
        const pf_backtest test = {trace, "auto", limits->cuts.values[i], noise, NULL};
        g_autoptr(pf_metrics) metrics = pf_backtest_run(&test, validation->runner, scratch, err);
        if (!metrics)
            return;
        error += figure(metrics, "replay.median_error") / count;
        bias += figure(metrics, "replay.bias") / count;
        ks_distance += figure(metrics, "replay.ks_distance") / count;
        if (test.share == limits->training_share && !isnan(baseline))
            check_at_most(validation, name, "median error at the baseline's cut", baseline,
                          figure(metrics, "replay.median_error"));
    }
    if (noise)
        check_at_most(validation, name, "mean KS distance with noise", own.most_ks_distance,
                      ks_distance);
    else
        check_bias(validation, name, bias);
    if (!isnan(own.most_median_error))
        check_at_most(validation, name, "mean of the median errors", own.most_median_error, error);
}

static void run_logs(const pf_validation *validation, const char *scratch, pf_error *err)
{
    g_autofree char *folder = pf_validation_data(validation, "traces");
    g_autoptr(GPtrArray) names = folder ? pf_list_files(folder, "") : g_ptr_array_new();
    const pf_sections *wanted = &((const options *)validation->options)->logs;
    guint before = validation->verdicts->checks->len;
    bool lacks_one = false;
    for (guint i = 0; i < names->len; i++)
        run_log(validation, names->pdata[i], scratch, err);
    for (size_t i = 0; i < wanted->count; i++)
        lacks_one |=
            !g_ptr_array_find_with_equal_func(names, wanted->items[i].name, g_str_equal, NULL);
    if (lacks_one || validation->verdicts->checks->len == before)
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
