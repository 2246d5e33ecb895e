/* flow against cm02 on a grid's everyday load: 150 sites on 10 routers, a million transfers a day
 * between sites of Zipf popularity, each capped at its own rate. No link fills. */
#include "benchmark.h"

#include "base/random.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { SITES = 150, ROUTERS = 10, TRANSFERS = 10000 };

static void write_platform(void)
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
            "<host id='s%d' speed='1f'/><link id='l%d' bandwidth='100Gbps' latency='2ms' "
            "sharing_policy='SPLITDUPLEX'/>"
            "<route src='s%d' dst='r%d'><link_ctn id='l%d' direction='UP'/></route>\n",
            site, site, site, site % ROUTERS, site);
    g_string_append(xml, "</zone></platform>\n");
    bench_write("quiet.xml", xml->str);
}

static void write_trace(void)
{
    pf_random random = pf_random_stream(1, "quiet load", "trace");
    gsl_rng rng = pf_random_as_gsl(&random);
    double popularity[SITES];
    for (int site = 0; site < SITES; site++)
        popularity[site] = pow(site + 1, -0.8);
    gsl_ran_discrete_t *sites = gsl_ran_discrete_preproc(SITES, popularity);

    g_autoptr(GString) csv = g_string_new("t_submit,source,destination,size,max_rate\n");
    double time_s = 0;
    for (int i = 0; i < TRANSFERS; i++) {
        time_s += gsl_ran_exponential(&rng, 86400 / 1e6);
        size_t source = gsl_ran_discrete(&rng, sites);
        size_t destination = source;
        while (destination == source)
            destination = gsl_ran_discrete(&rng, sites);
        double bytes = gsl_ran_lognormal(&rng, log(1e9) - 0.5, 1);
        double rate = gsl_ran_lognormal(&rng, log(8e6), 0.8);
        g_string_append_printf(csv, "%.6f,s%zu,s%zu,%.0f,%.0f\n", time_s, source, destination,
                               bytes, rate);
    }
    gsl_ran_discrete_free(sites);
    bench_write("quiet.csv", csv->str);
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

void bench_quiet_load(void)
{
    write_platform();
    write_trace();
    bench_write("quiet.json", "{\"petaflow\": 1, \"platform\": \"quiet.xml\", \"workloads\": "
                              "[{\"type\": \"trace\", \"file\": \"quiet.csv\"}]}");
    g_autoptr(cJSON) flow = bench_run("quiet.json", NULL);
    g_autoptr(cJSON) cm02 =
        bench_run("quiet.json", (const char *const[]){"network.model=cm02", NULL});
    bench_report("flow, a transfer", bench_number(flow, "cpu_s") / TRANSFERS * 1e6, "us", NULL);
    bench_report("cm02, a transfer", bench_number(cm02, "cpu_s") / TRANSFERS * 1e6, "us", NULL);
    bench_report("cm02 over flow", bench_number(cm02, "cpu_s") / bench_number(flow, "cpu_s"),
                 "times", "100 or more");
    bench_report("worst relative difference in a duration", worst_difference(flow, cm02), "",
                 "1e-6 or less");
}
