/* Training and replay on the synthetic grid's log, which has four components where most real logs
 * have one. */
#include "benchmark.h"

#include "estimate/timing/training.h"
#include "judges/synthetic_log.h"

#include <stdlib.h>
#include <time.h>

enum { ROWS = 200000 };

static void write_model(void)
{
    g_auto(pf_error) err = {0};
    g_autoptr(pf_trace) trace = NULL;
    g_autoptr(pf_model) model = NULL;
    g_autoptr(GPtrArray) traces = g_ptr_array_new();
    if (pf_trace_read_orderly(&trace, "log.csv", NULL, &err) < 0)
        exit(EXIT_FAILURE);
    g_ptr_array_add(traces, trace);
    if (pf_train(&model, traces, "auto", &(pf_left_out){0}, &err) < 0)
        exit(EXIT_FAILURE);
    FILE *stream = fopen("log.model", "w");
    pf_model_write(stream, model);
    fclose(stream);
}

void bench_learning(void)
{
    FILE *stream = fopen("log.csv", "w");
    pf_synthetic_log_write(stream, ROWS, 1);
    fclose(stream);
    clock_t before = clock();
    write_model();
    bench_report("training on 200,000 rows", (double)(clock() - before) / CLOCKS_PER_SEC, "s",
                 "at most 30");

    bench_write("replay.json",
                "{\"petaflow\": 1, \"workloads\": [{\"type\": \"trace\", \"file\": \"log.csv\"}]}");
    g_autoptr(cJSON) plain = bench_run("replay.json", NULL);
    g_autoptr(cJSON) learned =
        bench_run("replay.json", (const char *const[]){"workloads.0.model=log.model", NULL});
    bench_report("replaying them, with set-up", bench_number(learned, "run.cpu_s"), "s",
                 "at most 10");
    bench_report("that over a replay without the model",
                 bench_number(learned, "run.cpu_s") / bench_number(plain, "run.cpu_s"), "times",
                 NULL);
}
