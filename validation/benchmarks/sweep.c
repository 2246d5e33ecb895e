/* What a second core gives a sweep. */
#include "benchmark.h"

#include <glib/gstdio.h>

/* With few runs, the last one alone would idle a core for a twentieth of the time. */
static double sweep_s(const char *jobs)
{
    g_remove("sweep.db"); /* or it would resume */
    static const char scenario[] = PF_SOURCE_DIR "/workloads/carousel-bucket.json";
    return bench_command(BENCH_LIST(PF_PROGRAM, "sweep", scenario, "--db", "sweep.db", "--jobs",
                                    jobs, "--seeds", "12", "--vary",
                                    "rses.BUCKET.capacity=100TB,200TB,500TB,1PB"))
        .wall_s;
}

void bench_sweep(void)
{
    if (g_get_num_processors() < 2) {
        bench_skip("a sweep on one core, over two", "there is only one");
        return;
    }
    g_autofree double *ratios = g_new(double, (size_t)bench.rounds);
    for (int i = 0; i < bench.rounds; i++) {
        ratios[i] = sweep_s("1");
        ratios[i] /= sweep_s("2");
    }
    bench_report("48 runs on one core, over two", bench_median(ratios, (size_t)bench.rounds),
                 "times", "1.8 or more");
}
