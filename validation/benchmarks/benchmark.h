/* Benchmarks compare runs made side by side, since single times depend on the machine. */
#ifndef PF_BENCHMARKS_BENCHMARK_H
#define PF_BENCHMARKS_BENCHMARK_H

#include "base/options/document.h"

#include <stdio.h>

#define BENCH_LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define BENCH_ATLAS_DAY PF_SOURCE_DIR "/workloads/atlas-day.json"

/* From the command line. A path is absolute, or NULL if it was not given. */
typedef struct bench_settings {
    char *data;
    char *gacs;
    char *postgres;
    int rounds;
} bench_settings;

extern bench_settings bench;

/* Writes a file in the scratch folder, which is the working folder. */
void bench_write(const char *name, const char *text);
/* A path under $PETAFLOW_DATA, or NULL if that is not there. The caller frees it. */
char *bench_data(const char *path);
/* One line of the table. `target` may be NULL. */
void bench_report(const char *what, double value, const char *unit, const char *target);
void bench_skip(const char *what, const char *why);

/* Runs a scenario in a process of its own, storing nothing. The result has "metrics", "cpu_s" for
 * the simulation without its set-up, and for a replay "durations". Exits on failure. */
cJSON *bench_run(const char *scenario, const char *const *assignments);
double bench_number(const cJSON *result, const char *name);

/* Of a whole process, from its start-up to its exit. */
typedef struct bench_cost {
    double cpu_s;
    double wall_s;
    double peak_bytes;
} bench_cost;

/* Runs the commands in turn, round after round, and gives each one's medians. Exits on failure. */
void bench_interleave(const char *const *const *commands, size_t count, bench_cost *costs);
/* Once. */
bench_cost bench_command(const char *const *command);
double bench_median(double *values, size_t count);

void bench_quiet_load(void);
void bench_busy_load(void);
void bench_tcp(void);
void bench_gacs(void);
void bench_atlas_day(void);
void bench_detail(void);
void bench_catalogue(void);
void bench_scaling(void);
void bench_large_grid(void);
void bench_rules(void);
void bench_learning(void);
void bench_calibration(void);
void bench_tape(void);
void bench_networks(void);
void bench_forecast(void);
void bench_workflow(void);
void bench_sweep(void);

#endif
