/* What rules cost on top of the flows. Files are born at one element, and a rule copies each to two
 * of four others; the baseline moves the same bytes with no catalogue. */
#include "benchmark.h"

#define GRID                                                                                       \
    "{\"petaflow\": 1, \"platform\": \"star.xml\", \"rses\": [{\"name\": \"T0\", \"host\": "       \
    "\"h0\"},"                                                                                     \
    "{\"name\": \"A\", \"host\": \"h1\"}, {\"name\": \"B\", \"host\": \"h2\"},"                    \
    "{\"name\": \"C\", \"host\": \"h3\"}, {\"name\": \"D\", \"host\": \"h4\"}],"
#define SIZES "\"size\": {\"distribution\": \"exponential\", \"mean\": \"1GB\"}"

enum { FILES = 1000000 };

static void write_scenarios(void)
{
    bench_write("star.xml", "<platform version='4.1'><cluster id='z' prefix='h' radical='0-4' "
                            "speed='1f' bw='100Gbps' lat='5ms'/></platform>");
    bench_write(
        "rules.json", GRID
        "\"workloads\": [{\"type\": \"data_taking\", \"rse_expression\": \"T0\", \"count\": 10000,"
        "\"interval\": 60, \"files\": 100, " SIZES
        ", \"rules\": [{\"rse_expression\": \"*\\\\T0\", \"copies\": 2}]}]}");
    g_autoptr(GString) flows = g_string_new(GRID "\"workloads\": [");
    for (const char *name = "ABCD"; *name; name++)
        g_string_append_printf(
            flows,
            "{\"type\": \"transfers\", \"source\": \"T0\", \"destination\": \"%c\", \"count\": %d,"
            "\"batch\": 500, \"interval\": 600, " SIZES "},",
            *name, FILES / 2);
    bench_write("flows.json", g_string_append(flows, "]}")->str);
}

void bench_rules(void)
{
    write_scenarios();
    g_autoptr(cJSON) flows = bench_run("flows.json", NULL);
    g_autoptr(cJSON) rules = bench_run("rules.json", NULL);
    g_autoptr(cJSON) tenfold =
        bench_run("rules.json", (const char *const[]){"workloads.0.count=100000", NULL});
    g_autoptr(cJSON) idle = bench_run(
        "rules.json", (const char *const[]){"workloads.0.count=1", "duration=1y", "fts={}", NULL});
    double flow_bytes = bench_number(flows, "run.peak_bytes");
    double rule_bytes = bench_number(rules, "run.peak_bytes") - flow_bytes;
    bench_report("a file's two flows", bench_number(flows, "cpu_s") / FILES * 1e6, "us", NULL);
    bench_report("rules on top, a file",
                 (bench_number(rules, "cpu_s") - bench_number(flows, "cpu_s")) / FILES * 1e6, "us",
                 "under 20");
    bench_report("memory on top, a file", rule_bytes / FILES, "bytes", "under 200");
    bench_report("time of 10,000,000 files over 1,000,000",
                 bench_number(tenfold, "cpu_s") / bench_number(rules, "cpu_s"), "times",
                 "13 or less");
    bench_report("memory on top, likewise",
                 (bench_number(tenfold, "run.peak_bytes") - flow_bytes) / rule_bytes, "times",
                 "13 or less");
    bench_report("a year with one dataset, and all daemons", bench_number(idle, "cpu_s") * 1e3,
                 "ms", "next to nothing");
}
