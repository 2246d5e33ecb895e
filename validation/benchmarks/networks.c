/* Every network model on the same work, as the Markdown table of docs/networks.md. */
#include "benchmark.h"

#include "cli/processes/workers.h"
#include "formats/io/json.h"
#include "formats/logs/trace.h"
#include "study/calibrate/backtest.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Packet models would take days for a whole log, so all models also get its start, shrunk. */
enum { SAMPLE_ROWS = 500 };
#define SAMPLE_BYTES 200e6

static const struct model {
    const char *name;
    const char *setting; /* for the packet cases; may be NULL */
    bool follows_packets;
} models[] = {{"ns-3", NULL, true},
              {"flow", "network.payload_share=0.959693", false},
              {"tcp", "network.payload_share=0.959693", false},
              {"cm02", NULL, false},
              {"lv08", NULL, false},
              {"gridsim-flow", NULL, false},
              {"gridsim-packet", NULL, true},
              {"optorsim", NULL, false}};

static const char *const logs[] = {"dune-rucio-2021", "atlas-rucio-2017"};

static void add_assignments(GStrvBuilder *builder, const cJSON *object)
{
    for (const cJSON *item = object ? object->child : NULL; item; item = item->next) {
        g_autofree char *text = g_strconcat(item->string, "=", item->valuestring, NULL);
        g_strv_builder_add(builder, text);
    }
}

/* Appends each figure that `validate packet` judges, and returns the CPU time. */
static double run_packet_cases(const struct model *model, const cJSON *cases, GArray *figures)
{
    double cpu_s = 0;
    for (const cJSON *item = cases->child; item; item = item->next) {
        g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
        g_autofree char *choice = g_strconcat("network.model=", model->name, NULL);
        add_assignments(builder, cJSON_GetObjectItem(item, "set"));
        add_assignments(builder, model == models ? cJSON_GetObjectItem(item, "reference") : NULL);
        g_strv_builder_add_many(builder, choice, model->setting, NULL);
        g_auto(GStrv) assignments = g_strv_builder_end(builder);
        g_autofree char *path =
            g_build_filename(PF_SOURCE_DIR "/validation/packet",
                             cJSON_GetObjectItem(item, "scenario")->valuestring, NULL);
        g_autoptr(cJSON) run = bench_run(path, (const char *const *)assignments);
        const cJSON *metric = NULL;
        cJSON_ArrayForEach(metric, cJSON_GetObjectItem(item, "judged"))
            g_array_append_vals(figures, &(double){bench_number(run, metric->valuestring)}, 1);
        cpu_s += bench_number(run, "cpu_s");
    }
    return cpu_s;
}

static void write_replay(const char *name, const char *trace)
{
    g_autoptr(cJSON) path = cJSON_CreateString(trace);
    g_autofree char *quoted = pf_json_text(path, false);
    g_autofree char *text = g_strdup_printf(
        "{\"petaflow\": 1, \"workloads\": [{\"type\": \"trace\", \"file\": %s}]}", quoted);
    bench_write(name, text);
}

/* Sizes and times shrink alike, so that rates stay as they were. */
static void write_sample(const char *path)
{
    g_autoptr(pf_trace) trace = NULL;
    g_auto(pf_error) err = {0};
    if (pf_trace_read(&trace, path, NULL, &err) < 0)
        g_error("%s", pf_error_text(&err));
    size_t count = MIN(trace->count, SAMPLE_ROWS);
    double bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += (double)trace->rows[i].bytes;
    double scale = SAMPLE_BYTES / bytes;
    g_autoptr(GString) csv = g_string_new("source,destination,size,t_start,t_end\n");
    for (const pf_trace_row *row = trace->rows; row < trace->rows + count; row++) {
        double start_s =
            pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_started(row));
        g_string_append_printf(csv, "e%u,e%u,%.0f,%.6f,%.6f\n", row->source, row->destination,
                               ceil((double)row->bytes * scale), scale * start_s,
                               scale * (start_s + pf_trace_row_duration_s(row)));
    }
    bench_write("sample.csv", csv->str);
    write_replay("sample.json", "sample.csv");
}

static void print_share(double share)
{
    if (isnan(share))
        printf(" - |");
    else
        printf(" %.1f%% |", 100 * share);
}

/* Returns the CPU time of the whole log, or NAN. */
static double print_log(const struct model *model, const char *log)
{
    g_autofree char *name = g_strdup_printf("traces/%s/normalised.csv.gz", log);
    g_autofree char *path = bench_data(name);
    g_autofree char *choice = g_strconcat("network.model=", model->name, NULL);
    const char *const assignments[] = {choice, NULL};
    double errors[3] = {NAN, NAN, NAN}, cpu_s = NAN;
    if (path) {
        write_sample(path);
        g_autoptr(cJSON) sample = bench_run("sample.json", assignments);
        errors[0] = bench_number(sample, "replay.median_error");
    }
    if (path && !model->follows_packets) {
        write_replay("whole.json", path);
        g_autoptr(cJSON) whole = bench_run("whole.json", assignments);
        g_auto(pf_error) err = {0};
        pf_metrics *learned = pf_backtest_run(
            &(pf_backtest){
                .trace = path, .method = "auto", .share = 0.7, .assignments = assignments},
            &pf_workers, ".", &err);
        if (!learned)
            g_error("%s", pf_error_text(&err));
        errors[1] = bench_number(whole, "replay.median_error");
        errors[2] = pf_metrics_get(learned, "replay.median_error");
        cpu_s = bench_number(whole, "cpu_s");
        pf_metrics_free(learned);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++)
        print_share(errors[i]);
    return cpu_s;
}

void bench_networks(void)
{
    g_autoptr(pf_document) packet = NULL;
    g_auto(pf_error) err = {0};
    if (pf_json_read(&packet, PF_SOURCE_DIR "/validation/packet/expected.json", &err) < 0)
        g_error("%s", pf_error_text(&err));
    puts("| Model | Against ns-3: mean | worst | DUNE: sample | whole | learned | ATLAS: sample | "
         "whole | learned | CPU: packet cases | DUNE "
         "|\n|---|---|---|---|---|---|---|---|---|---|---|");
    g_autoptr(GArray) reference = NULL;
    for (const struct model *model = models; model < models + G_N_ELEMENTS(models); model++) {
        g_autoptr(GArray) figures = g_array_new(FALSE, FALSE, sizeof(double));
        double cases_s =
            run_packet_cases(model, cJSON_GetObjectItem(packet->root, "cases"), figures);
        if (!reference)
            reference = g_array_copy(figures);
        double *errors = &g_array_index(figures, double, 0);
        for (guint i = 0; i < figures->len; i++)
            errors[i] = fabs(errors[i] / g_array_index(reference, double, i) - 1);
        printf("| `%s` |", model->name);
        print_share(gsl_stats_mean(errors, 1, figures->len));
        print_share(gsl_stats_max(errors, 1, figures->len));
        double dune_s = print_log(model, logs[0]);
        print_log(model, logs[1]);
        printf(isnan(dune_s) ? " %.2g s | - |\n" : " %.2g s | %.2g s |\n", cases_s, dune_s);
        fflush(stdout);
    }
}
