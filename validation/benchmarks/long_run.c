/* Ten times the transfers should take ten times the time, and no more memory. */
#include "benchmark.h"

void bench_long_run(void)
{
    bench_write("pair.xml", "<platform version='4.1'><zone id='z' routing='Full'>"
                            "<host id='a' speed='1f'/><host id='b' speed='1f'/><link id='l' "
                            "bandwidth='100Gbps' latency='10ms'/>"
                            "<route src='a' dst='b'><link_ctn id='l'/></route></zone></platform>");
    bench_write(
        "long.json",
        "{\"petaflow\": 1, \"platform\": \"pair.xml\","
        "\"rses\": [{\"name\": \"A\", \"host\": \"a\"}, {\"name\": \"B\", \"host\": \"b\"}],"
        "\"workloads\": [{\"type\": \"transfers\", \"source\": \"A\", \"destination\": \"B\", "
        "\"count\": 300000,"
        "\"size\": {\"distribution\": \"exponential\", \"mean\": \"2GB\"}}]}");
    g_autoptr(cJSON) brief = bench_run("long.json", NULL);
    g_autoptr(cJSON) tenfold =
        bench_run("long.json", (const char *const[]){"workloads.0.count=3000000", NULL});
    bench_report("a transfer on a full link", bench_number(tenfold, "cpu_s") / 3, "us", NULL);
    bench_report("time of 3,000,000 transfers over 300,000",
                 bench_number(tenfold, "cpu_s") / bench_number(brief, "cpu_s"), "times",
                 "about 10");
    bench_report("memory, likewise",
                 bench_number(tenfold, "run.peak_bytes") / bench_number(brief, "run.peak_bytes"),
                 "times", "about 1");
}
