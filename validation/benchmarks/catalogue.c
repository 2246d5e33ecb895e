/* Files with one replica and one lock, in datasets of 100 that each have a rule. */
#include "benchmark.h"

enum { FILES = 100000000 };

void bench_catalogue(void)
{
    bench_write("catalogue.json",
                "{\"petaflow\": 1, \"grid\": {\"sites\": 10, \"tiers\": [{\"name\": \"S\", "
                "\"bandwidth\": \"1Gbps\", \"rses\": [{\"name\": \"{site}_DISK\", \"host\": "
                "\"{site}\"}], \"workloads\": [{\"type\": \"data_taking\", \"rse_expression\": "
                "\"{site}_DISK\", \"prefix\": \"{site}:data\", \"count\": 1, \"files\": 100, "
                "\"size\": \"1GB\", \"rules\": [{\"rse_expression\": \"{site}_DISK\"}]}]}]}}");
    g_autoptr(cJSON) empty = bench_run("catalogue.json", NULL);
    g_autoptr(cJSON) full =
        bench_run("catalogue.json", BENCH_LIST("grid.tiers.S.workloads.0.count=100000"));
    double bytes = bench_number(full, "run.peak_bytes") - bench_number(empty, "run.peak_bytes");
    bench_report("files", bench_number(full, "files.created"), "", NULL);
    bench_report("memory, a file", bytes / FILES, "bytes", "100 or less");
    bench_report("time to make and audit one", bench_number(full, "cpu_s") / FILES * 1e6, "us",
                 NULL);
}
