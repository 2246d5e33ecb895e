#include "benchmark.h"

#include "cli/processes/workers.h"
#include "study/workflow_study.h"

static double cpu_s(const char *const *assignments)
{
    g_autoptr(cJSON) run = bench_run("workflow.json", assignments);
    return bench_number(run, "run.cpu_s");
}

void bench_workflow(void)
{
    bench_write("workflow.json", "{\"petaflow\": 1, \"workloads\": [{\"type\": \"workflow\", "
                                 "\"generator\": \"montage\"}]}");
    bench_report("Montage, 7,582 tasks on 19 nodes", cpu_s(NULL), "s", "under 1");
    bench_report("BLAST with chunks of 4 kB, over that with 4 MB",
                 cpu_s((const char *const[]){"workloads.0.generator=blast",
                                             "workloads.0.storage.chunk_size=4kB", NULL}) /
                     cpu_s((const char *const[]){"workloads.0.generator=blast",
                                                 "workloads.0.storage.chunk_size=4MB", NULL}),
                 "times", "about 1");

    g_autoptr(cJSON) scenario = pf_workflow_scenario("blast", NULL);
    g_auto(pf_advice) advice = {0};
    g_auto(pf_error) err = {0};
    gint64 start_us = g_get_monotonic_time();
    if (pf_workflow_advise(&advice, scenario, (const char *const[]){NULL},
                           (const char *const[]){"nodes=10,16,19,32", NULL}, NULL, &pf_workers,
                           &err) < 0)
        g_error("%s", pf_error_text(&err));
    g_autofree char *what =
        g_strdup_printf("advice over %u set-ups of BLAST, wall time", advice.setups->len);
    bench_report(what, (double)(g_get_monotonic_time() - start_us) / 1e6, "s", "under 60");
}
