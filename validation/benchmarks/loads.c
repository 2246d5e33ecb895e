/* flow against cm02 and tcp on a grid's load: 150 sites on 10 routers, a million transfers a day
 * between sites of Zipf popularity, each capped at its own rate. On the quiet load no link fills.
 * On the busy one, each site's link is 85% loaded on average. */
#include "benchmark.h"

#include "base/chance/random.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { SITES = 150, ROUTERS = 10, COMPARED = 10000, TIMED = 100000 };

#define DAILY_TRANSFERS 1e6
#define MEAN_BYTES 1e9
#define BUSY_LOAD 0.85

static double popularity_of(int site)
{
    double total = 0;
    for (int other = 0; other < SITES; other++)
        total += pow(other + 1, -0.8);
    return pow(site + 1, -0.8) / total;
}

static double busy_bandwidth(int site)
{
    double outbound = popularity_of(site), inbound = 0;
    for (int source = 0; source < SITES; source++)
        if (source != site)
            inbound += popularity_of(source) * outbound / (1 - popularity_of(source));
    return (inbound + outbound) / 2 * DAILY_TRANSFERS * MEAN_BYTES / 86400 / BUSY_LOAD;
}

static void write_platform(bool is_busy)
{
    g_autoptr(GString) xml =
        g_string_new("<platform version='4.1'><zone id='grid' routing='Floyd'>\n");
    for (int router = 0; router < ROUTERS; router++) {
        g_string_append_printf(xml, "<router id='r%d'/>\n", router);
        for (int other = 0; other < router; other++)
            g_string_append_printf(
                xml,
                "<link id='r%d-r%d' bandwidth='400Gbps' latency='20ms' "
                "sharing_policy='SPLITDUPLEX'/>"
                "<route src='r%d' dst='r%d'><link_ctn id='r%d-r%d' direction='UP'/></route>\n",
                router, other, router, other, router, other);
    }
    for (int site = 0; site < SITES; site++)
        g_string_append_printf(
            xml,
            "<host id='s%d' speed='1f'/><link id='l%d' bandwidth='%.0fBps' latency='2ms' "
            "sharing_policy='SPLITDUPLEX'/>"
            "<route src='s%d' dst='r%d'><link_ctn id='l%d' direction='UP'/></route>\n",
            site, site, is_busy ? busy_bandwidth(site) : 100e9 / 8, site, site % ROUTERS, site);
    g_string_append(xml, "</zone></platform>\n");
    bench_write("load.xml", xml->str);
}

static void write_trace(const char *name, int transfers)
{
    pf_random random = pf_random_stream(1, "quiet load", "trace");
    gsl_rng rng = pf_random_as_gsl(&random);
    double popularity[SITES];
    for (int site = 0; site < SITES; site++)
        popularity[site] = popularity_of(site);
    gsl_ran_discrete_t *sites = gsl_ran_discrete_preproc(SITES, popularity);

    g_autoptr(GString) csv = g_string_new("t_submit,source,destination,size,max_rate\n");
    double time_s = 0;
    for (int i = 0; i < transfers; i++) {
        time_s += gsl_ran_exponential(&rng, 86400 / DAILY_TRANSFERS);
        size_t source = gsl_ran_discrete(&rng, sites);
        size_t destination = source;
        while (destination == source)
            destination = gsl_ran_discrete(&rng, sites);
        double bytes = gsl_ran_lognormal(&rng, log(MEAN_BYTES) - 0.5, 1);
        double rate = gsl_ran_lognormal(&rng, log(8e6), 0.8);
        g_string_append_printf(csv, "%.6f,s%zu,s%zu,%.0f,%.0f\n", time_s, source, destination,
                               bytes, rate);
    }
    gsl_ran_discrete_free(sites);
    bench_write(name, csv->str);
}

static double worst_difference(const cJSON *first, const cJSON *second)
{
    double worst = 0;
    const cJSON *b = cJSON_GetObjectItem(second, "durations")->child;
    for (const cJSON *a = cJSON_GetObjectItem(first, "durations")->child; a;
         a = a->next, b = b->next)
        worst = fmax(worst, fabs(a->valuedouble / b->valuedouble - 1));
    return worst;
}

static void write_load(bool is_busy)
{
    write_platform(is_busy);
    write_trace("first.csv", COMPARED);
    write_trace("all.csv", TIMED);
    bench_write("load.json", "{\"petaflow\": 1, \"platform\": \"load.xml\", \"workloads\": "
                             "[{\"type\": \"trace\", \"file\": \"first.csv\"}]}");
}

static void compare(bool is_busy)
{
    write_load(is_busy);
    size_t rounds = (size_t)bench.rounds;
    g_autofree double *flow_us = g_new(double, rounds);
    g_autofree double *cm02_us = g_new(double, rounds);
    double worst = 0;
    for (size_t round = 0; round < rounds; round++) {
        g_autoptr(cJSON) first = bench_run("load.json", NULL);
        g_autoptr(cJSON) all = bench_run("load.json", BENCH_LIST("workloads.0.file=all.csv"));
        g_autoptr(cJSON) cm02 = bench_run("load.json", BENCH_LIST("network.model=cm02"));
        flow_us[round] = bench_number(all, "cpu_s") / TIMED * 1e6;
        cm02_us[round] = bench_number(cm02, "cpu_s") / COMPARED * 1e6;
        worst = fmax(worst, worst_difference(first, cm02));
    }
    double flow = bench_median(flow_us, rounds), cm02 = bench_median(cm02_us, rounds);
    bench_report("flow, a transfer of 100,000", flow, "us", NULL);
    bench_report("cm02, a transfer of the first 10,000", cm02, "us", NULL);
    bench_report("cm02 over flow", cm02 / flow, "times", is_busy ? "30 or more" : "300 or more");
    bench_report("worst relative difference in a duration", worst, "",
                 is_busy ? "1e-3 or less" : "1e-6 or less");
}

void bench_quiet_load(void)
{
    compare(false);
}

void bench_busy_load(void)
{
    compare(true);
}

void bench_tcp(void)
{
    size_t rounds = (size_t)bench.rounds;
    g_autofree double *ratios = g_new(double, rounds);
    for (int is_busy = 0; is_busy < 2; is_busy++) {
        write_load(is_busy);
        for (size_t round = 0; round < rounds; round++) {
            g_autoptr(cJSON) flow = bench_run("load.json", BENCH_LIST("workloads.0.file=all.csv"));
            g_autoptr(cJSON) tcp =
                bench_run("load.json", BENCH_LIST("workloads.0.file=all.csv", "network.model=tcp"));
            ratios[round] = bench_number(tcp, "cpu_s") / bench_number(flow, "cpu_s");
        }
        bench_report(is_busy ? "tcp over flow, on the busy load"
                             : "tcp over flow, on the quiet load",
                     bench_median(ratios, rounds), "times", "at most 3");
    }
}
