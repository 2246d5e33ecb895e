#include "base/chance/random.h"
#include "support/support.h"

static double between(pf_random *random, double low, double high)
{
    return low * pow(high / low, pf_random_uniform(random));
}

static int below(pf_random *random, int bound)
{
    return (int)pf_random_below(random, (uint64_t)bound);
}

static void add_link(GString *xml, pf_random *random, int from, int to)
{
    static const char *const policies[] = {"SPLITDUPLEX", "SHARED", "SHARED", "FATPIPE"};
    int policy = below(random, 4);
    const char *id = text_of("l%d-%d", from, to);
    g_string_append_printf(
        xml,
        "<link id='%s' bandwidth='%.0f' latency='%.4f' sharing_policy='%s'/>"
        "<route src='h%d' dst='h%d'><link_ctn id='%s' direction='%s'/></route>\n",
        id, between(random, 1e7, 1e9), between(random, 1e-5, 0.3), policies[policy], from, to, id,
        policy ? "NONE" : "UP");
    if (below(random, 3))
        return;
    g_string_append_printf(xml, "<trace id='%s' periodicity='60'>\n", id);
    for (int point = 0; point < 4; point++)
        g_string_append_printf(xml, "%.3f %.0f\n", 15 * point + between(random, 1, 14),
                               point == 1 && below(random, 2) ? 0 : between(random, 1e7, 1e9));
    g_string_append_printf(
        xml, "</trace><trace_connect kind='BANDWIDTH' trace='%s' element='%s'/>\n", id, id);
}

static void write_random_platform(pf_random *random, int hosts)
{
    g_autoptr(GString) xml =
        g_string_new("<platform version='4.1'><zone id='z' routing='Floyd'>\n");
    for (int host = 0; host < hosts; host++) {
        g_string_append_printf(xml, "<host id='h%d' speed='1f'>", host);
        if (!below(random, 3))
            g_string_append_printf(xml, "<disk read_bw='%.0f' write_bw='%.0f'/>",
                                   between(random, 2e7, 5e8), between(random, 2e7, 5e8));
        g_string_append(xml, "</host>\n");
        int parent = host ? below(random, host) : -1;
        for (int other = 0; other < host; other++)
            if (other == parent || !below(random, 8))
                add_link(xml, random, host, other);
    }
    write_file("p.xml", text_of("%s</zone></platform>", xml->str));
}

static void write_random_trace(pf_random *random, int hosts)
{
    g_autoptr(GString) csv = g_string_new("t_start,source,destination,size,max_rate\n");
    for (int i = 0; i < 80; i++) {
        g_string_append_printf(csv, "%.3f,", below(random, 4) ? between(random, 1, 200) : 10);
        g_string_append_printf(csv, "h%d,", below(random, hosts));
        g_string_append_printf(csv, "h%d,", below(random, hosts));
        g_string_append_printf(csv, "%.0f,", between(random, 1e7, 3e9));
        g_string_append(csv,
                        below(random, 2) ? "\n" : text_of("%.0f\n", between(random, 2e6, 2e8)));
    }
    write_file("t.csv", csv->str);
}

static void flow_equals_cm02_on_random_platforms(void **state)
{
    for (uint64_t seed = 1; seed <= 40; seed++) {
        pf_random random = pf_random_stream(seed, "test", "platform");
        int hosts = 2 + below(&random, 10);
        write_random_platform(&random, hosts);
        write_random_trace(&random, hosts);
        petaflow_json("replay t.csv --platform p.xml --network flow");
        const cJSON *flow = rows_of("transfers");
        double link_bytes = column_sum(rows_of("link_series"), "bytes");
        petaflow_json("replay t.csv --platform p.xml --network cm02");
        const cJSON *cm02 = rows_of("transfers");
        assert_int_equal(cJSON_GetArraySize(flow), 80);
        for (int i = 0; i < 80; i++)
            assert_near(number_in(flow, i, "ended_s") - number_in(flow, i, "started_s"),
                        number_in(cm02, i, "ended_s") - number_in(cm02, i, "started_s"), 1e-6);
        assert_near(column_sum(rows_of("link_series"), "bytes"), link_bytes, 1e-9);
    }
}

static const char *const models[] = {"flow", "tcp", "cm02", "lv08", "gridsim-flow", "optorsim"};

/* Three files of 1 GB from A to C, which without trouble take 60 s. */
static void use_platform(const char *xml)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'C', "
                         "'count': 3, 'size': '1GB'}]");
    write_file("p.xml", xml);
}

static double last_end(const char *model, const char *arguments)
{
    return metric(petaflow_json(text_of("run s.json --set network=%s %s", model, arguments)),
                  "transfers.last_end_s");
}

static void an_outage_pauses_transfers(void **state)
{
    write_file("state", "5 0\n105 1");
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        use_platform(chain_platform);
        double plain_s = last_end(models[i], "");
        use_platform(replaced(chain_platform, "'ab'", "'ab' state_file='state'"));
        assert_near(last_end(models[i], ""), plain_s + 100, 1e-9);
        use_platform(replaced(chain_platform, "id='c'", "id='c' state_file='state'"));
        assert_near(last_end(models[i], ""), plain_s + 100, 1e-9);
    }
}

static void a_latency_profile_delays_later_starts(void **state)
{
    write_file("latency", "0 2\n10 7");
    use_platform(replaced(chain_platform, "'ab'", "'ab' latency_file='latency'"));
    assert_near(last_end("flow", "--set transfers.slots=1"), 2 + 7 + 7 + 60, 1e-9);
    assert_near(last_end("cm02", "--set transfers.slots=1"), 2 + 7 + 7 + 60, 1e-9);
}

static void empty_files_take_the_latency(void **state)
{
    use_platform(replaced(chain_platform, "'ab'", "'ab' latency='2s'"));
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        const char *no_setup = g_str_equal(models[i], "tcp")
                                   ? "--set network.setup_time=0 --set network.setup_round_trips=0"
                                   : "";
        assert_near(last_end(models[i], text_of("--set workloads.0.size=0 %s", no_setup)), 2,
                    1e-12);
    }
}

static void assert_stuck(const char *parts)
{
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        outcome result = petaflow(text_of("run s.json --set network=%s", models[i]));
        assert_int_equal(result.status, 1);
        assert_mentions(result.err, text_of("3 transfers from A to C are stuck|%s", parts));
        assert_string_equal(text_in(rows_of("runs"), 0, "status"), "failed");
    }
}

static void a_run_without_hope_ends_and_says_why(void **state)
{
    write_file("dies", "5 0");
    write_file("even", "PERIODICITY 2\n0 0\n1 1");
    write_file("odd", "PERIODICITY 2\n0 1\n1 0");
    use_platform(replaced(replaced(chain_platform, "'bc'", "'bc' bandwidth_file='dies'"), "'ab'",
                          "'ab' state_file='even'"));
    assert_stuck("link \"bc\"|never recovers");
    assert_int_equal(petaflow("run s.json --set duration=1h").status, 1);
    use_platform(replaced(replaced(chain_platform, "'bc'", "'bc' state_file='odd'"), "'ab'",
                          "'ab' state_file='even'"));
    assert_stuck("never up at once");
    use_platform(replaced(chain_platform, "50MBps", "0.001Bps"));
    assert_stuck("1,000 years");
}

RUN_TESTS(TEST(flow_equals_cm02_on_random_platforms), TEST(an_outage_pauses_transfers),
          TEST(a_latency_profile_delays_later_starts), TEST(empty_files_take_the_latency),
          TEST(a_run_without_hope_ends_and_says_why))
