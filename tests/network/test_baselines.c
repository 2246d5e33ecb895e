/* The models of GridSim and OptorSim, and ns-3, on what their references leave out. */
#include "engine/simgrid/packets.h"
#include "support/support.h"

static void write_pair_of_flows(void)
{
    write_chain_scenario(
        "'workloads': [{'name': 'near', 'type': 'transfers', 'source': 'A', 'destination': 'B', "
        "'count': 1, 'size': '3MB'}, {'name': 'far', 'type': 'transfers', 'source': 'A', "
        "'destination': 'C', 'count': 1, 'size': '3MB'}]");
}

static double end_of(const char *workload, const char *changes)
{
    return metric(run_with(changes), text_of("workload.last_end_s[%s]", workload));
}

static void optorsim_hands_on_no_share_and_has_no_latency(void **state)
{
    write_pair_of_flows();
    const char *changes = "platform.links.bc.bandwidth=10MB/s; platform.links.ab.latency=1s";
    assert_near(end_of("near", changes), 1 + 3.0 / 90, 1e-9);
    assert_near(end_of("near", text_of("%s; network=optorsim", changes)), 3.0 / 50, 1e-9);
    assert_near(end_of("far", text_of("%s; network=optorsim", changes)), 3.0 / 10, 1e-9);
}

static void baselines_honour_caps_disks_and_outages(void **state)
{
    static const char *const models[] = {"gridsim-flow", "gridsim-packet", "optorsim"};
    write_pair_of_flows();
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        const char *alone = text_of("network=%s; workloads.far.count=0", models[i]);
        assert_near(end_of("near", text_of("%s; workloads.near.max_rate=1MB/s", alone)), 3, 1e-3);
        assert_near(end_of("near", text_of("%s; rses.B.write_bandwidth=2MB/s", alone)), 1.5, 1e-3);
        assert_near(
            end_of("near", text_of("%s; rses.A.read_bandwidth=1MB/s; faults.outages=[{'link': "
                                   "'ab', 'start': 1, 'duration': 10}]",
                                   alone)),
            13, 1e-3);
        assert_near(end_of("near", text_of("%s; background=[{'link': 'ab', 'load': 0.99}]", alone)),
                    3, 1e-3);
    }
}

static void a_gridsim_host_sends_one_file_after_another(void **state)
{
    write_pair_of_flows();
    assert_near(end_of("near", "network=gridsim-packet"), 0.03, 1e-9);
    assert_near(end_of("far", "network=gridsim-packet"), 0.03 + 15e-6 + 0.06, 1e-9);
    write_file("p.xml", replaced(chain_platform, "<route",
                                 "<link id=\"x\" bandwidth=\"1Gbps\"><prop "
                                 "id=\"mtu\" value=\"big\"/></link><route"));
    assert_refused("run s.json", "p.xml:|the mtu \"big\"");
}

static void gridsim_devices_delay_transfers(void **state)
{
    write_pair_of_flows();
    const char *one = "workloads.far.count=0; workloads.near.size=100MB; rses.B.capacity=1GB";
    assert_near(end_of("near", text_of("%s; rses.B.type=gridsim-disk", one)), 13.4 + 1, 1e-9);
    assert_near(end_of("near", text_of("%s; rses.B.type=gridsim-tape", one)), 29.2 + 1, 1e-9);
    assert_refused("run s.json --set rses.B.type=gridsim-disk", "B: |\"capacity\"");
}

static void ns3_runs_routes_of_several_links(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_pair_of_flows();
    /* The narrower link, at 1,000 bytes in 1,042. */
    assert_near(end_of("far", "network=ns-3; workloads.near.count=0"), 3 * 1.042 / 50, 0.02);
    assert_near(
        metric(run_with("network=ns-3; rses.B.host=a; workloads.far.count=0"), "transfers.done"), 1,
        0);
    assert_near(metric(run_with("network=ns-3; duration=10ms"), "transfers.done"), 0, 0);
    const cJSON *many = run_with("network=ns-3; workloads.near.count=60; workloads.near.size=20kB; "
                                 "workloads.far.count=60; workloads.far.size=1B");
    assert_near(metric(many, "transfers.done"), 120, 0);
}

static void socket_buffers_limit_a_long_path(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_pair_of_flows();
    const char *far = "network.model=ns-3; workloads.far.count=0; platform.links.ab.latency=50ms";
    assert_near(end_of("near", text_of("%s; network.socket_buffer=30kB", far)), 3e6 / 30e3 * 0.1,
                0.1);
    assert_true(end_of("near", text_of("%s; network.socket_buffer=10MB", far)) < 1.5);
    assert_mentions(try_with(far).err, "raise network.socket_buffer above 10.00 MB");
}

static void ns3_names_what_it_cannot_honour(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    static const char *const cases[][2] = {
        {"workloads.far.max_rate=1MB/s", "workloads.far.max_rate|ns-3"},
        {"platform.links.ab.bandwidth=0.01", "\"ab\" has under a byte"},
        {"rses.A.read_bandwidth=1GB/s", "rses.A.read_bandwidth|ns-3"},
        {"background=[{'link': 'ab', 'load': 0.5}]", "background|ns-3"},
        {"faults.outages=[{'link': 'ab', 'start': 1, 'duration': 1}]", "faults.outages|ns-3"}};
    write_pair_of_flows();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        outcome result = try_with(text_of("network=ns-3; %s", cases[i][0]));
        assert_int_equal(result.status, 2);
        assert_mentions(result.err, cases[i][1]);
    }
    write_file("t.csv", "source,destination,size,t_start,max_rate\na,b,1000,0,5\n");
    assert_refused("replay t.csv --platform p.xml --network ns-3", "from a to b|max_rate");
    write_file("p.xml", replaced(chain_platform, "<link id='ab'",
                                 "<link id='ab' sharing_policy=\"FATPIPE\""));
    assert_refused("check s.json --set network=ns-3", "\"ab\" is a fat pipe");
    assert_refused("check t.csv --platform p.xml --set network=ns-3", "max_rate");
    assert_refused("run s.json --set network=ns-3 --db new.db", "\"ab\" is a fat pipe");
    assert_false(g_file_test("new.db", G_FILE_TEST_EXISTS));
}

static void a_connection_that_is_given_up_fails_the_run(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_pair_of_flows();
    outcome result = try_with("network=ns-3; platform.links.ab.bandwidth=1; workloads.far.count=0");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "TCP gives up");
}

static void a_run_of_hours_is_announced(void **state)
{
    if (!pf_sg_has_ns3())
        skip();
    write_pair_of_flows();
    write_file("s.json", replaced(read_file("s.json"), "3MB", "1TB"));
    assert_mentions(petaflow("check s.json --set network=ns-3").err, "warning|about 4 hours");
    assert_string_equal(petaflow("check s.json").err, "");
}

RUN_TESTS(TEST(optorsim_hands_on_no_share_and_has_no_latency),
          TEST(baselines_honour_caps_disks_and_outages),
          TEST(a_gridsim_host_sends_one_file_after_another), TEST(gridsim_devices_delay_transfers),
          TEST(ns3_runs_routes_of_several_links), TEST(socket_buffers_limit_a_long_path),
          TEST(ns3_names_what_it_cannot_honour), TEST(a_connection_that_is_given_up_fails_the_run),
          TEST(a_run_of_hours_is_announced))
