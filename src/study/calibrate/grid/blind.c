/* How well a calibration does on rows that it has not seen. */
#include "study/calibrate/grid/steps.h"

#include "estimate/interval.h"
#include "estimate/timing/training.h"
#include "formats/io/output.h"
#include "study/scratch.h"

enum { MOST_TEST_FILES = 500000, PERIODS = 20, LEAST_PERIOD_ROWS = 10, LEAST_DAYS = 5 };

#define DAY_S 86400.0

int pf_learn_correction(pf_model **out, const pf_evidence *evidence, const pf_knobs *knobs,
                        size_t rows, pf_error *err)
{
    g_autoptr(cJSON) scenario = pf_knobs_scenario(knobs, evidence, NULL);
    *out = NULL;
    if (evidence->trace->batches ||
        cJSON_HasObjectItem(cJSON_GetObjectItem(scenario, "transfers"), "correction"))
        return 0;
    g_auto(pf_sample) sample =
        pf_sample_take(evidence, &(pf_sample_terms){0, rows, SIZE_MAX, .stops_at_end = true});
    g_autofree double *physical_s = g_new(double, rows);
    if (sample.scored < PF_LEAST_TRAINING_ROWS)
        return 0;
    if (pf_sample_replay(&sample, evidence, scenario, false, physical_s, err) < 0)
        return -1;
    for (size_t i = 0; i < rows; i++)
        physical_s[i] = exp(physical_s[i]) * sample.rows[i].recorded_s;
    pf_sample_clear(&sample);
    pf_trace known = *evidence->trace;
    known.count = rows;
    pf_trace_recount(&known);
    g_auto(pf_error) own = {0};
    /* Where storage sets the pace, a few rates an element cannot be expected to tell all. */
    int status = pf_train_correction(out, &known, physical_s, knobs->method.rates_everywhere, &own);
    pf_error_copy(err, &own, "");
    return status;
}

static int add_correction(cJSON *scenario, pf_scratch *scratch, const pf_evidence *evidence,
                          const pf_knobs *knobs, size_t known, pf_error *err)
{
    g_autoptr(pf_model) correction = NULL;
    if (pf_learn_correction(&correction, evidence, knobs, known, err) < 0)
        return -1;
    if (!correction || correction->is_only_noise)
        return 0;
    const char *path = pf_scratch_path(scratch, ".model", err);
    g_auto(pf_output) output = {0};
    if (!path || pf_output_open(&output, path, err) < 0)
        return -1;
    pf_model_write(output.stream, correction);
    cJSON_AddStringToObject(pf_draft_object(scenario, "transfers"), "correction", path);
    return pf_output_commit(&output, err);
}

/* The median rate of each way's known rows; after them that of all, which also serves a way that
 * has none. */
static double *usual_rates(const pf_evidence *evidence, size_t known)
{
    guint ways = evidence->ways->len;
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint way = 0; way <= ways; way++)
        g_ptr_array_add(lists, g_array_new(FALSE, FALSE, sizeof(double)));
    for (size_t i = 0; i < known; i++) {
        const pf_trace_row *row = &evidence->trace->rows[i];
        double rate = pf_trace_row_bytes(row) / pf_trace_row_duration_s(row);
        if (isfinite(rate) && rate > 0) {
            g_array_append_val(lists->pdata[evidence->row_ways[i]], rate);
            g_array_append_val(lists->pdata[ways], rate);
        }
    }
    double *rates = g_new(double, ways + 1);
    for (guint way = ways + 1; way-- > 0;) {
        GArray *list = lists->pdata[way];
        rates[way] = list->len    ? pf_quantile(&g_array_index(list, double, 0), list->len, 0.5)
                     : way < ways ? rates[ways]
                                  : INFINITY;
    }
    return rates;
}

static void score(pf_calibration *calibration, const pf_evidence *evidence, const pf_sample *test,
                  size_t known, const double *residuals)
{
    g_autofree double *rates = usual_rates(evidence, known);
    g_autofree double *recorded_s = g_new(double, test->scored);
    g_autofree double *simulated_s = g_new(double, test->scored);
    g_autofree double *guessed_s = g_new(double, test->scored);
    size_t count = 0;
    for (size_t i = 0; i < test->view.count; i++) {
        if (isnan(residuals[i]))
            continue;
        const pf_trace_row *row = &evidence->trace->rows[test->rows[i].origin];
        recorded_s[count] = pf_trace_row_duration_s(row);
        simulated_s[count] = recorded_s[count] * exp(residuals[i]);
        guessed_s[count++] = pf_trace_row_bytes(row) / rates[test->rows[i].way];
    }
    calibration->blind = pf_score_pairs(simulated_s, recorded_s, count);
    calibration->naive = pf_score_pairs(guessed_s, recorded_s, count);
}

int pf_test_blind(pf_calibration *calibration, const pf_evidence *evidence, const pf_knobs *knobs,
                  size_t known, double *residuals, pf_error *err)
{
    g_auto(pf_scratch) scratch = {0};
    g_autoptr(cJSON) scenario = pf_knobs_scenario(knobs, evidence, NULL);
    calibration->has_queued = pf_measure_slots(scenario, evidence, known, NULL);
    if (add_correction(scenario, &scratch, evidence, knobs, known, err) < 0)
        return -1;
    g_auto(pf_sample) test =
        pf_sample_take(evidence, &(pf_sample_terms){known, evidence->trace->count, MOST_TEST_FILES,
                                                    .keeps_waits = true});
    g_autofree double *own = g_new(double, test.view.count);
    if (pf_sample_replay(&test, evidence, scenario, calibration->has_queued, own, err) < 0)
        return -1;
    score(calibration, evidence, &test, known, own);
    for (size_t i = 0; i < test.view.count; i++)
        if (test.rows[i].weight > 0)
            residuals[test.rows[i].origin] = own[i];
    return 0;
}

/* A period is a day, unless the log is too short for that. */
double pf_drift_of(const pf_evidence *evidence, const double *residuals)
{
    const pf_trace *trace = evidence->trace;
    pf_timestamp first = pf_trace_row_started(&trace->rows[0]);
    double span_s =
        pf_timestamp_seconds_between(first, pf_trace_row_started(&trace->rows[trace->count - 1]));
    double period_s = span_s >= 2 * LEAST_DAYS * DAY_S ? DAY_S : span_s / PERIODS;
    g_autoptr(GArray) medians = g_array_new(FALSE, FALSE, sizeof(double));
    g_autofree double *open = g_new(double, trace->count);
    double closes_s = 0;
    for (size_t i = 0, count = 0; i <= trace->count; i++) {
        double time_s =
            i < trace->count
                ? pf_timestamp_seconds_between(first, pf_trace_row_started(&trace->rows[i]))
                : INFINITY;
        if (time_s >= closes_s && count >= LEAST_PERIOD_ROWS) {
            double median = pf_quantile(open, count, 0.5);
            g_array_append_val(medians, median);
            count = 0;
        }
        closes_s = count ? closes_s : time_s + period_s;
        if (i < trace->count && !isnan(residuals[i]))
            open[count++] = residuals[i];
    }
    return pf_interval_of((const double *)(const void *)medians->data, medians->len).deviation;
}
