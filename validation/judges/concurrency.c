/* Real batches at each concurrency: do the few at once tell how fast the many are? */
#include "formats/io/input.h"
#include "formats/io/output.h"
#include "formats/logs/trace.h"
#include "judges/what_if.h"
#include "study/scratch.h"

#include <math.h>

#define SUFFIX ".csv.gz"

/* All of the rows to predict would take minutes. */
enum { PREDICTED_ONE_IN = 5 };

static double offset_s(const pf_trace *trace, pf_timestamp time)
{
    return time == PF_NO_TIMESTAMP ? NAN : pf_timestamp_seconds_between(trace->first_issue, time);
}

/* Writes one in `step` of the rows with a concurrency from `least` to `most`. NULL on failure. */
static const char *write_part(pf_scratch *scratch, const pf_trace *trace, int64_t least,
                              int64_t most, size_t step, pf_error *err)
{
    const char *path = pf_scratch_path(scratch, ".csv", err);
    g_auto(pf_output) output = {0};
    if (!path || pf_output_open(&output, path, err) < 0)
        return NULL;
    g_autofree pf_trace_row *rows = g_new(pf_trace_row, trace->count);
    g_autofree pf_simulated_row *times = g_new(pf_simulated_row, trace->count);
    pf_trace part = *trace;
    part.rows = rows;
    part.count = 0;
    size_t seen = 0;
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++) {
        if (row->concurrency < least || row->concurrency > most || seen++ % step)
            continue;
        times[part.count] = (pf_simulated_row){offset_s(trace, pf_trace_row_started(row)), NAN, NAN,
                                               offset_s(trace, row->times[PF_T_END]), row->source};
        rows[part.count++] = *row;
    }
    pf_trace_write(output.stream, &part, times);
    return pf_output_commit(&output, err) < 0 ? NULL : path;
}

static int split(GArray *fits, GArray *replays, pf_scratch *scratch, const char *path,
                 int64_t most_known, pf_error *err)
{
    g_autoptr(pf_trace) trace = NULL;
    const char *scenario = pf_scratch_path(scratch, ".json", err);
    /* Its notes are advice for whoever wrote the log. */
    g_auto(pf_error) problems = {0};
    pf_trace_read(&trace, path, NULL, &problems);
    pf_error_copy(err, &problems, "");
    if (!scenario || !trace)
        return -1;
    const pf_what_if fit = {.trace = write_part(scratch, trace, 1, most_known, 1, err),
                            .scenario = scenario};
    const pf_what_if replay = {
        .trace = write_part(scratch, trace, most_known + 1, INT64_MAX, PREDICTED_ONE_IN, err),
        .scenario = scenario};
    g_array_append_val(fits, fit);
    g_array_append_val(replays, replay);
    return fit.trace && replay.trace ? 0 : -1;
}

void pf_judge_concurrency(const pf_validation *validation, const char *folder, int64_t most_known,
                          double most_error, pf_error *err)
{
    g_auto(pf_scratch) scratch = {0};
    g_autoptr(GPtrArray) series = pf_list_files(folder, SUFFIX);
    g_autoptr(GArray) fits = g_array_new(FALSE, FALSE, sizeof(pf_what_if));
    g_autoptr(GArray) replays = g_array_new(FALSE, FALSE, sizeof(pf_what_if));
    for (guint i = 0; i < series->len; i++) {
        g_autofree char *path = g_build_filename(folder, series->pdata[i], NULL);
        if (split(fits, replays, &scratch, path, most_known, err) < 0)
            return;
    }
    if (pf_what_if_calibrate(validation->runner, fits, err) < 0)
        return;
    g_autoptr(GPtrArray) runs = pf_what_if_replay(validation->runner, replays, err);
    double total = 0;
    for (guint i = 0; i < series->len; i++) {
        const char *file = series->pdata[i];
        double error = runs->pdata[i] ? pf_metrics_get(runs->pdata[i], "replay.median_error") : NAN;
        g_autofree char *name = g_strdup_printf("GridFTP: %.*s, median error",
                                                (int)(strlen(file) - strlen(SUFFIX)), file);
        pf_verdicts_add_range(validation->verdicts, validation->name, name, NAN, error, -INFINITY,
                              INFINITY);
        total += error;
    }
    pf_verdicts_add_range(validation->verdicts, validation->name,
                          "GridFTP: mean of the series, at most", most_error, total / series->len,
                          0, most_error);
}
