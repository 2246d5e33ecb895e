#include "support/support.h"

static double last_end(const char *arguments)
{
    return metric(petaflow_json(text_of("run s.json %s", arguments)), "transfers.last_end_s");
}

static void write_two_copies(void)
{
    write_chain_scenario(
        "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 1, "
        "'size': '100MB'},"
        "{'type': 'transfers', 'source': 'A', 'destination': 'C', 'count': 1, 'size': '100MB'}]");
}

static void the_slowest_of_route_and_disks_decides(void **state)
{
    write_two_copies();
    assert_near(last_end(""), 2, 1e-9);
    assert_near(last_end("--set rses.A.read_bandwidth=20MB/s"), 10, 1e-9);
    assert_near(last_end("--set rses.A.write_bandwidth=20MB/s"), 2, 1e-9);
    assert_near(last_end("--set rses.B.write_bandwidth=20MB/s"), 5, 1e-9);
    assert_near(last_end("--set rses.A.stream_rate=20MB/s"), 5, 1e-9);
    assert_near(last_end("--set rses.A.stream_rate=20MB/s --set rses.C.stream_rate=4MB/s"), 25,
                1e-9);
}

static void elements_share_the_platforms_disk(void **state)
{
    write_two_copies();
    write_file("p.xml",
               replaced(chain_platform, "'b' speed='1Gf'/>",
                        "'b' speed='1Gf'><disk id='slow' read_bw='1Bps' write_bw='10MBps'/>"
                        "<disk id='fast' read_bw='1Bps' write_bw='25MBps'/></host>"));
    assert_near(last_end("--set rses.C.host=b"), 20, 1e-9);
    assert_near(last_end("--set rses.B.disk=fast"), 4, 1e-9);
    assert_near(last_end("--set rses.B.write_bandwidth=unlimited"), 2, 1e-9);
    assert_mentions(petaflow("check s.json").err, "B uses \"slow\"");
    assert_refused("run s.json --set rses.B.disk=fats", "did you mean \"fast\"");
}

static void a_stream_rate_is_drawn_for_each_transfer(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 4000, 'size': 600}]");
    const cJSON *run = petaflow_json("run s.json --set 'rses.A.stream_rate={\"distribution\": "
                                     "\"empirical\", \"values\": [100, 300]}'");
    assert_near(metric(run, "transfers.mean_duration_s"), (6 + 2) / 2.0, 0.03);
    assert_refused("run s.json --set 'rses.A.stream_rate={\"distribution\": \"normal\", \"mean\": "
                   "9, \"stddev\": 1}'",
                   "can draw 0|min");
}

RUN_TESTS(TEST(the_slowest_of_route_and_disks_decides), TEST(elements_share_the_platforms_disk),
          TEST(a_stream_rate_is_drawn_for_each_transfer))
