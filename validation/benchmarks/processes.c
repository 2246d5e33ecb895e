/* Whole programs, timed from outside. */
#include "benchmark.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

bench_cost bench_command(const char *const *command)
{
    gint64 start_us = g_get_monotonic_time();
    GPid child = 0;
    int status = 1;
    struct rusage usage = {0};
    if (g_spawn_async(NULL, (char **)command, NULL,
                      G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL |
                          G_SPAWN_STDERR_TO_DEV_NULL | G_SPAWN_SEARCH_PATH,
                      NULL, NULL, &child, NULL))
        wait4(child, &status, 0, &usage);
    if (status != 0) {
        g_autofree char *line = g_strjoinv(" ", (char **)command);
        fprintf(stderr, "This failed: %s\n", line);
        exit(1);
    }
    return (bench_cost){seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                        (double)(g_get_monotonic_time() - start_us) / 1e6,
                        (double)usage.ru_maxrss * 1024};
}

double bench_median(double *values, size_t count)
{
    return gsl_stats_median(values, 1, count);
}

void bench_interleave(const char *const *const *commands, size_t count, bench_cost *costs)
{
    size_t rounds = (size_t)bench.rounds;
    g_autofree bench_cost *all = g_new(bench_cost, count * rounds);
    for (size_t round = 0; round < rounds; round++)
        for (size_t i = 0; i < count; i++)
            all[i * rounds + round] = bench_command(commands[i]);
    const size_t stride = sizeof(bench_cost) / sizeof(double);
    for (size_t i = 0; i < count; i++) {
        bench_cost *own = &all[i * rounds];
        costs[i] = (bench_cost){gsl_stats_median(&own->cpu_s, stride, rounds),
                                gsl_stats_median(&own->wall_s, stride, rounds),
                                gsl_stats_median(&own->peak_bytes, stride, rounds)};
    }
}
