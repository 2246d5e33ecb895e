#include "study/calibrate/backtest.h"

#include "estimate/timing/training.h"
#include "formats/io/output.h"
#include "study/runs.h"

#include <glib/gstdio.h>
#include <math.h>

static double offset_of(const pf_trace *trace, const pf_trace_row *row, pf_milestone phase)
{
    return row->times[phase] == PF_NO_TIMESTAMP
               ? NAN
               : pf_timestamp_seconds_between(trace->first_issue, row->times[phase]);
}

static int write_rows(const pf_trace *trace, const char *path, pf_error *err)
{
    g_auto(pf_output) output = {0};
    if (pf_output_open(&output, path, err) < 0)
        return -1;
    g_autofree pf_simulated_row *times = g_new(pf_simulated_row, trace->count);
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        times[i] = (pf_simulated_row){
            offset_of(trace, row, PF_T_START), offset_of(trace, row, PF_T_TRANSFER),
            offset_of(trace, row, PF_T_VALIDATION), offset_of(trace, row, PF_T_END), row->source};
    }
    pf_trace_write(output.stream, trace, times);
    return pf_output_commit(&output, err);
}

static int write_model(pf_trace *trace, const char *method, const char *path, pf_error *err)
{
    g_autoptr(GPtrArray) traces = g_ptr_array_new();
    g_ptr_array_add(traces, trace);
    g_autoptr(pf_model) model = NULL;
    g_auto(pf_output) output = {0};
    if (pf_train(&model, traces, method, &(pf_left_out){0}, err) < 0 ||
        pf_output_open(&output, path, err) < 0)
        return -1;
    pf_model_write(output.stream, model);
    return pf_output_commit(&output, err);
}

static int prepare(const pf_backtest *test, char *const *paths, pf_error *err)
{
    g_autoptr(pf_trace) trace = NULL;
    if (pf_trace_read(&trace, test->trace, NULL, err) < 0)
        return -1;
    pf_trace_sort(trace);
    size_t earlier = MIN((size_t)(test->share * (double)trace->count), trace->count - 1);
    pf_timestamp cut = pf_trace_row_started(&trace->rows[earlier]);
    while (earlier && pf_trace_row_started(&trace->rows[earlier - 1]) == cut)
        earlier--;
    pf_trace later = *trace;
    later.rows += earlier;
    later.count -= earlier;
    if (write_rows(&later, paths[0], err) < 0)
        return -1;
    trace->count = 0;
    for (size_t i = 0; i < earlier; i++)
        if (trace->rows[i].times[PF_T_END] <= cut)
            trace->rows[trace->count++] = trace->rows[i];
    return write_model(trace, test->method, paths[1], err);
}

pf_metrics *pf_backtest_run(const pf_backtest *test, const pf_runner *runner, const char *folder,
                            pf_error *err)
{
    static const char *const names[] = {"later.csv", "earlier.model", "replay.json"};
    g_auto(GStrv) paths = g_new0(char *, G_N_ELEMENTS(names) + 1);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        paths[i] = g_build_filename(folder, names[i], NULL);
    pf_metrics *metrics = NULL;
    g_auto(pf_output) scenario = {0};
    if (prepare(test, paths, err) == 0 && pf_output_open(&scenario, paths[2], err) == 0) {
        fprintf(scenario.stream,
                "{\"petaflow\": 1, \"workloads\": [{\"type\": \"trace\", \"file\": \"%s\", "
                "\"model\": \"%s\", \"noise\": %s}]}",
                names[0], names[1], test->noise ? "true" : "false");
        if (pf_output_commit(&scenario, err) == 0)
            metrics = pf_run_one(
                runner, &(pf_run_request){.scenario = paths[2], .assignments = test->assignments},
                err);
    }
    for (size_t i = 0; paths[i]; i++)
        g_unlink(paths[i]);
    return metrics;
}
