/* The KIT recall with the most files, and all of its validation. */
#include "benchmark.h"

#include "cli/processes/workers.h"
#include "judges/validation.h"

void bench_tape(void)
{
    g_autoptr(cJSON) run = bench_run(
        PF_SOURCE_DIR "/validation/tape/kit.json",
        (const char *const[]){"rses.KIT.queue=30000",
                              "workloads.recall.order={\"by\": \"tapes\", \"tapes\": 2}", NULL});
    bench_report("60 hours at KIT, with set-up", bench_number(run, "run.cpu_s"), "s", "under 1");
    bench_report("its memory", bench_number(run, "run.peak_bytes") / 1e6, "MB", "under 150");
    g_autoptr(pf_verdicts) verdicts = pf_verdicts_new();
    g_auto(pf_error) err = {0};
    gint64 start = g_get_monotonic_time();
    if (pf_validate(verdicts, &pf_workers, (const char *const[]){"tape", NULL}, NULL, &err) == 0)
        bench_report("validate tape, on the clock", (double)(g_get_monotonic_time() - start) / 1e6,
                     "s", "under 45 on two cores");
}
