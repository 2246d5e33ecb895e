/* `petaflow calibrate` on the largest real log, as a whole process. */
#include "benchmark.h"

void bench_calibration(void)
{
    const char *what = "calibrating on DUNE's 206,809 rows";
    g_autofree char *log = bench_data("traces/dune-rucio-2021/normalised.csv.gz");
    if (!log) {
        bench_skip(what, "it needs $PETAFLOW_DATA");
        return;
    }
    bench_cost cost = bench_command(BENCH_LIST(PF_PROGRAM, "calibrate", log, "-o", "dune.json"));
    bench_report(what, cost.cpu_s, "s", "at most 60");
    bench_report("its peak memory", cost.peak_bytes / 1e6, "MB", "at most 500");
}
