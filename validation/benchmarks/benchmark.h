/* Benchmarks compare runs made side by side, since single times depend on the machine. */
#ifndef PF_BENCHMARKS_BENCHMARK_H
#define PF_BENCHMARKS_BENCHMARK_H

#include "base/document.h"

/* Writes a file in the scratch folder, which is the working folder. */
void bench_write(const char *name, const char *text);
/* Runs a scenario in a process of its own, storing nothing. The result has "metrics", "cpu_s" for
 * the simulation without its set-up, and for a replay "durations". Exits on failure. */
cJSON *bench_run(const char *scenario, const char *const *assignments);
double bench_number(const cJSON *result, const char *name);
/* A path under $PETAFLOW_DATA, or NULL if that is not there. The caller frees it. */
char *bench_data(const char *path);
/* One line of the table. `target` may be NULL. */
void bench_report(const char *what, double value, const char *unit, const char *target);

void bench_quiet_load(void);
void bench_long_run(void);
void bench_rules(void);
void bench_learning(void);
void bench_tape(void);
void bench_carousel(void);
void bench_networks(void);
void bench_forecast(void);
void bench_workflow(void);

#endif
