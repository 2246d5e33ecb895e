/* What-if answers against real transfers. Each recorded grid is calibrated on its history alone,
 * and then predicts when the datasets of its other cases end. docs/testbed.md describes the files.
 */
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "judges/what_if.h"
#include "study/scratch.h"
#include "workload/figures.h"
#include "workload/replay/replay.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { CAMPAIGN_MEDIAN, CAMPAIGN_P90, ORDINARY_MEDIAN, FIGURES };
/* The second recording counts as a predictor, whose error is the system's own noise. */
enum { CALIBRATED, TCP, FLOW, LV08, SIMULATED, AGAIN = SIMULATED, PREDICTORS };

static const char *const figure_names[FIGURES] = {"campaigns' median", "campaigns' P90",
                                                  "ordinary median"};
static const char *const predictor_names[PREDICTORS] = {"calibrated", "tcp", "flow", "lv08",
                                                        "second recording"};

typedef struct options {
    pf_setting grids;
    double most_errors[FIGURES];
    int64_t most_known_concurrency;
    double most_concurrency_error;
} options;

#define BOUND(name, field, words)                                                                  \
    {                                                                                              \
        .key = (name), .type = PF_OPT_QUANTITY, .offset = offsetof(options, field),                \
        .required = true, .help = (words)                                                          \
    }

static const pf_option option_rows[] = {
    {PF_KEY(options, grids, PF_OPT_PATH), .required = true,
     .help = "The folder of petaflow's own recorded grids."},
    BOUND("most_campaign_median", most_errors[CAMPAIGN_MEDIAN],
          "The bound on the median error of a campaign's time."),
    BOUND("most_campaign_p90", most_errors[CAMPAIGN_P90],
          "The bound on the error that one campaign in ten exceeds."),
    BOUND("most_ordinary_median", most_errors[ORDINARY_MEDIAN],
          "The bound on the median error of an ordinary dataset's time."),
    {PF_KEY(options, most_known_concurrency, PF_OPT_COUNT), .required = true,
     .help = "The highest concurrency of the GridFTP rows that are fitted to."},
    BOUND("most_concurrency_error", most_concurrency_error,
          "The bound on the median error of the other GridFTP rows, as the mean over the series."),
    {0}};

/* The grids of one folder, which are scored together. */
typedef struct testbed {
    pf_scratch scratch;
    GStringChunk *paths;
    GArray *fits;     /* pf_what_if, for each grid */
    GArray *replays;  /* pf_what_if, SIMULATED of them for each case */
    GPtrArray *cases; /* their folders */
    GArray *campaign_errors[PREDICTORS], *ordinary_errors[PREDICTORS];
} testbed;

static testbed testbed_new(void)
{
    testbed self = {.paths = g_string_chunk_new(4096),
                    .fits = g_array_new(FALSE, FALSE, sizeof(pf_what_if)),
                    .replays = g_array_new(FALSE, FALSE, sizeof(pf_what_if)),
                    .cases = g_ptr_array_new()};
    for (int i = 0; i < PREDICTORS; i++) {
        self.campaign_errors[i] = g_array_new(FALSE, FALSE, sizeof(double));
        self.ordinary_errors[i] = g_array_new(FALSE, FALSE, sizeof(double));
    }
    return self;
}

static void testbed_clear(testbed *self)
{
    pf_scratch_clear(&self->scratch);
    g_string_chunk_free(self->paths);
    g_array_unref(self->fits);
    g_array_unref(self->replays);
    g_ptr_array_unref(self->cases);
    for (int i = 0; i < PREDICTORS; i++) {
        g_array_unref(self->campaign_errors[i]);
        g_array_unref(self->ordinary_errors[i]);
    }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(testbed, testbed_clear)

static char *path_in(testbed *self, const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_string_chunk_insert(self->paths, path);
}

static int add_case(testbed *self, char *folder, const char *scenario, pf_error *err)
{
    const char *path = path_in(self, folder, "case.json");
    g_autoptr(pf_document) document = NULL;
    if (pf_json_read(&document, path, err) < 0)
        return -1;
    const cJSON *slots = cJSON_GetObjectItem(document->root, "slots_per_pair");
    if (!cJSON_IsNumber(slots) || slots->valueint < 1)
        return pf_fail(err, "%s: give slots_per_pair as a number from 1", path);
    for (int i = 0; i < SIMULATED; i++) {
        const pf_what_if replay = {.trace = path_in(self, folder, "requests.csv"),
                                   .platform = path_in(self, folder, "platform.xml"),
                                   .scenario = i == CALIBRATED ? scenario : NULL,
                                   .network = i == CALIBRATED ? NULL : predictor_names[i],
                                   .slots = slots->valueint};
        g_array_append_val(self->replays, replay);
    }
    g_ptr_array_add(self->cases, folder);
    return 0;
}

static int add_grid(testbed *self, const char *folder, pf_error *err)
{
    const pf_what_if fit = {.trace = path_in(self, folder, "history/measured.csv"),
                            .platform = path_in(self, folder, "history/platform.xml"),
                            .scenario = pf_scratch_path(&self->scratch, ".json", err)};
    if (!fit.scenario)
        return -1;
    g_array_append_val(self->fits, fit);
    g_autoptr(GPtrArray) names = pf_list_files(folder, "");
    for (guint i = 0; i < names->len; i++) {
        char *path = path_in(self, folder, names->pdata[i]);
        if (!g_str_equal(names->pdata[i], "history") && g_file_test(path, G_FILE_TEST_IS_DIR) &&
            add_case(self, path, fit.scenario, err) < 0)
            return -1;
    }
    return 0;
}

/* Under the names that a replay gives its own. NULL on failure. */
static pf_metrics *recorded_times(const char *path, pf_error *err)
{
    g_autoptr(pf_trace) trace = NULL;
    if (pf_trace_read(&trace, path, NULL, err) < 0)
        return NULL;
    g_autofree double *times_s = pf_replay_dataset_times(trace, NULL);
    pf_metrics *metrics = pf_metrics_new();
    for (pf_id id = 1; id <= pf_names_count(trace->labels); id++)
        pf_metrics_set_for(metrics, &pf_replay_metrics.dataset_s, pf_names_text(trace->labels, id),
                           times_s[id]);
    return metrics;
}

/* A dataset that never ended in the prediction is infinitely wrong. */
static void add_errors(testbed *self, int predictor, const pf_metrics *predicted,
                       const pf_metrics *measured)
{
    for (size_t i = 0; i < pf_metrics_count(measured); i++) {
        const pf_metric_record *dataset = pf_metrics_at(measured, i);
        double error =
            fmin(fabs(pf_metrics_get(predicted, dataset->name) / dataset->value - 1), INFINITY);
        bool is_ordinary = g_regex_match_simple("\\[ds[0-9]+\\]$", dataset->name, 0, 0);
        g_array_append_val((is_ordinary ? self->ordinary_errors : self->campaign_errors)[predictor],
                           error);
    }
}

static int score_case(testbed *self, const char *folder, void *const *runs, pf_error *err)
{
    g_autoptr(pf_metrics) measured = recorded_times(path_in(self, folder, "measured.csv"), err);
    for (int i = 0; i < SIMULATED; i++) {
        if (!measured || !runs[i])
            return -1;
        add_errors(self, i, runs[i], measured);
    }
    const char *path = path_in(self, folder, "measured-again.csv");
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return 0;
    g_autoptr(pf_metrics) again = recorded_times(path, err);
    if (again)
        add_errors(self, AGAIN, again, measured);
    return again ? 0 : -1;
}

static double figure_of(const testbed *self, int predictor, int figure)
{
    GArray *errors =
        (figure == ORDINARY_MEDIAN ? self->ordinary_errors : self->campaign_errors)[predictor];
    if (!errors->len)
        return NAN;
    double *values = &g_array_index(errors, double, 0);
    gsl_sort(values, 1, errors->len);
    return gsl_stats_quantile_from_sorted_data(values, 1, errors->len,
                                               figure == CAMPAIGN_P90 ? 0.9 : 0.5);
}

static void add_checks(const testbed *self, const pf_validation *validation, const char *title,
                       int figure)
{
    const options *given = validation->options;
    for (int i = 0; i < PREDICTORS; i++) {
        double most = NAN, obtained = figure_of(self, i, figure);
        const char *claim = "";
        if (i == CALIBRATED) {
            most = given->most_errors[figure];
            claim = ", at most";
        } else if (i == TCP) {
            most = fmin(figure_of(self, FLOW, figure), figure_of(self, LV08, figure));
            claim = ", below flow and lv08";
        } else if (i == AGAIN && isnan(obtained)) {
            continue;
        }
        g_autofree char *name =
            g_strdup_printf("%s: %s, %s%s", title, figure_names[figure], predictor_names[i], claim);
        pf_verdicts_add_range(validation->verdicts, validation->name, name, most, obtained,
                              *claim ? 0 : -INFINITY, *claim ? most : INFINITY);
    }
}

static void judge_grids(const pf_validation *validation, const char *title, const char *folder,
                        pf_error *err)
{
    g_auto(testbed) self = testbed_new();
    g_autoptr(GPtrArray) names = pf_list_files(folder, "");
    for (guint i = 0; i < names->len; i++) {
        const char *path = path_in(&self, folder, names->pdata[i]);
        if (g_file_test(path, G_FILE_TEST_IS_DIR) && add_grid(&self, path, err) < 0)
            return;
    }
    if (pf_what_if_calibrate(validation->runner, self.fits, err) < 0)
        return;
    g_autoptr(GPtrArray) runs = pf_what_if_replay(validation->runner, self.replays, err);
    for (size_t i = 0; i < self.cases->len; i++)
        if (score_case(&self, self.cases->pdata[i], runs->pdata + i * SIMULATED, err) < 0)
            return;
    for (int figure = 0; figure < FIGURES; figure++)
        add_checks(&self, validation, title, figure);
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    g_autofree char *grids = pf_validation_data(validation, "testbed");
    g_autofree char *sweeps = pf_validation_data(validation, "gridftp-sweeps");
    judge_grids(validation, "own grids", given->grids.text, err);
    if (grids)
        judge_grids(validation, "outside grids", grids, err);
    if (sweeps)
        pf_judge_concurrency(validation, sweeps, given->most_known_concurrency,
                             given->most_concurrency_error, err);
    if (!grids || !sweeps)
        pf_validation_skip(validation, "`data`");
}

const pf_validation_kind pf_testbed_validation = {
    {.name = "testbed", .options = option_rows, .size = sizeof(options)}, run};
