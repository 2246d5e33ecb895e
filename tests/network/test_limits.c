/* Every network model keeps to the platform's limits or says that it does not, and ends. */
#include "engine/simgrid/packets.h"
#include "support/support.h"

#define TRANSFERS(name, from, to, rest)                                                            \
    "{'type': 'transfers', 'name': '" name "', 'source': '" from "', 'destination': '" to          \
    "', " rest "}"

static double last_end(const char *changes)
{
    return metric(run_with(changes), "transfers.last_end_s");
}

static void lv08_holds_flows_that_start_together_to_all_their_links(void **state)
{
    write_chain_scenario(
        "'workloads': [" TRANSFERS("b", "A", "B", "'count': 8, 'size': '1GB'") ", " TRANSFERS(
            "c", "A", "C", "'count': 8, 'size': '1GB'") "]");
    static const char *const trunks[] = {"FATPIPE", "SHARED"};
    for (size_t i = 0; i < G_N_ELEMENTS(trunks); i++) {
        write_file(
            "p.xml",
            text_of("<platform version='4.1'><zone id='z' routing='Full'>"
                    "<host id='a' speed='1f'/><host id='b' speed='1f'/><host id='c' speed='1f'/>"
                    "<link id='trunk' bandwidth='9GBps' latency='1ms' sharing_policy='%s'/>"
                    "<link id='b' bandwidth='50MBps'/><link id='c' bandwidth='50MBps'/>"
                    "<route src='a' dst='b'><link_ctn id='trunk'/><link_ctn id='b'/></route>"
                    "<route src='a' dst='c'><link_ctn id='trunk'/><link_ctn id='c'/></route>"
                    "</zone></platform>",
                    trunks[i]));
        const cJSON *run = run_with("network=lv08");
        assert_near(metric(run, "workload.last_end_s[b]"), 0.01301 + 160 * 1.05 / 0.97, 1e-9);
        assert_near(metric(run, "workload.last_end_s[c]"), 0.01301 + 160 * 1.05 / 0.97, 1e-9);
    }
}

static void lv08_follows_a_link_that_changes_while_flows_wait(void **state)
{
    write_chain_scenario("'network': 'lv08', 'workloads': [" TRANSFERS(
        "on", "A", "B", "'count': 1, 'size': '1GB'") "]");
    write_file("rate", "0 8e7\n0.1 2e7\nPERIODICITY 0.2");
    const char *xml = replaced(chain_platform, "'ab'", "'ab' latency='10ms' bandwidth_file='rate'");
    write_file("p.xml", xml);
    /* Half of the link on average, and the latency only once. */
    assert_near(last_end(""), 0.13 + 20 * 1.05 / 0.97, 0.005);
    write_file("delay", "0 0.01\n0.05 0\n0.1 0.02\nPERIODICITY 0.15");
    write_file("p.xml", replaced(xml, "latency='10ms'", "latency_file='delay'"));
    assert_near(
        last_end("workloads.on.count=10; workloads.on.size=100MB; workloads.on.interval=0.07"),
        20 * 1.05 / 0.97, 0.01);
}

static void lv08_takes_its_terms_from_the_platform(void **state)
{
    write_chain_scenario("'network': 'lv08', 'workloads': [" TRANSFERS(
        "on", "A", "B", "'count': 1, 'size': '10MB'") "]");
    const char *far = replaced(chain_platform, "'ab'", "'ab' latency='0.5s'");
    write_file("p.xml", far);
    assert_near(last_end(""), 13.01 * 0.5 + 1e7 / (0.97 * 4194304), 1e-9);
    write_file("p.xml",
               replaced(far, "<zone",
                        "<config><prop id='network/latency-factor' value='2'/>"
                        "<prop id='network/TCP-gamma' value='1e6'/>"
                        "<prop id='network/bandwidth-factor' value='0.5'/></config><zone"));
    assert_near(last_end(""), 1 + 20, 1e-9);
    assert_string_equal(notes_of(run_with(""), "unused_field"), "");
    assert_mentions(notes_of(run_with("network=cm02"), "unused_field"), "TCP-gamma|cm02|lv08");
}

static void ns3_meets_an_alarm_between_two_nanoseconds(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_chain_scenario("'network': 'ns-3', 'workloads': [" TRANSFERS(
        "on", "A", "B", "'count': 20, 'size': '200kB', 'interval': 0.00033333333333") "]");
    outcome result = run_program("timeout", "-s KILL 60 '" PF_PROGRAM "' run s.json");
    assert_int_equal(result.status, 0);
    assert_int_equal(count_rows(rows_of("transfers"), "state", "done"), 20);
}

static void ns3_fails_the_run_for_what_only_the_run_can_tell(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_chain_scenario(
        "'network': 'ns-3', 'fts': {'timeout': 0.01, 'timeout_per_mib': 0}, "
        "'workloads': [" TRANSFERS("on", "A", "B", "'count': 1, 'size': '5MB'") "]");
    outcome result = try_with("");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "cancelled under way");
    assert_string_equal(text_in(rows_of("runs"), 0, "status"), "failed");
}

static void a_model_names_the_limits_that_it_passes(void **state)
{
    write_chain_scenario(
        "'workloads': [" TRANSFERS("on", "A", "B", "'count': 1, 'size': '100kB'") ", " TRANSFERS(
            "back", "B", "A", "'count': 1, 'size': '100kB'") "]");
    static const char *const cases[][2] = {
        {"network=ns-3", "each direction|\"ab\""},
        {"network=gridsim-packet", "each direction|\"ab\""},
        {"network=ns-3; rses.B.host=a", "within one host"},
        {"network=optorsim; platform.links.ab.latency=1ms", "latencies|from a to b"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        if (pf_sg_has_ns3() || !strstr(cases[i][0], "ns-3"))
            assert_mentions(notes_of(run_with(cases[i][0]), "platform_limit"), cases[i][1]);
    if (pf_sg_has_ns3())
        assert_string_equal(
            notes_of(run_with("network=ns-3; workloads.back.count=0"), "platform_limit"), "");
    else
        assert_refused("run s.json --set network=ns-3", "network|built without ns-3");
    assert_string_equal(notes_of(run_with("network=optorsim"), "platform_limit"), "");
}

static void gridsim_passes_a_link_with_a_note_and_a_disk_never(void **state)
{
    /* When the others leave ab, the far flow is given all of it. */
    write_chain_scenario("'network': 'gridsim-flow', 'workloads': [" TRANSFERS(
        "far", "A", "C",
        "'count': 1, 'size': '1GB'") ", " TRANSFERS("near", "A", "B",
                                                    "'start': 1, 'count': 2, 'size': '1MB'") "]");
    const cJSON *run = run_with("");
    assert_true(metric(run, "transfers.last_end_s") < 20);
    assert_mentions(notes_of(run, "model_limit"), "may carry more than its bandwidth");
    run = run_with("rses.C.write_bandwidth=40MB/s");
    assert_near(metric(run, "transfers.last_end_s"), 25, 0.002);
    assert_string_equal(
        notes_of(run_with("workloads.far.count=0; workloads.near.count=1"), "model_limit"), "");
    /* Flows that start together see each other, although their markers still travel. */
    assert_true(
        last_end(
            "rses.A.read_bandwidth=10MB/s; workloads.far.count=4; platform.links.ab.latency=1ms") >=
        400);
}

RUN_TESTS(TEST(lv08_holds_flows_that_start_together_to_all_their_links),
          TEST(lv08_follows_a_link_that_changes_while_flows_wait),
          TEST(lv08_takes_its_terms_from_the_platform),
          TEST(ns3_meets_an_alarm_between_two_nanoseconds),
          TEST(ns3_fails_the_run_for_what_only_the_run_can_tell),
          TEST(a_model_names_the_limits_that_it_passes),
          TEST(gridsim_passes_a_link_with_a_note_and_a_disk_never))
