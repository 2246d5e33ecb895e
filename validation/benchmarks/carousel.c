/* Ninety days of two sites with a bucket: two million files and a million jobs. */
#include "benchmark.h"

void bench_carousel(void)
{
    g_autoptr(cJSON) run = bench_run(PF_SOURCE_DIR "/validation/hcdc/hcdc.json", NULL);
    bench_report("HCDC III, with set-up", bench_number(run, "run.cpu_s"), "s", "under 15");
    bench_report("its memory", bench_number(run, "run.peak_bytes") / 1e6, "MB", "under 300");
}
