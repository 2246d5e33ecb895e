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

static void write_many_copies(int count)
{
    write_chain_scenario(text_of("'workloads': [{'type': 'transfers', 'source': 'A', "
                                 "'destination': 'B', 'count': %d, 'size': '10MB'}]",
                                 count));
}

static void reads_and_writes_have_stream_rates_of_their_own(void **state)
{
    write_many_copies(1);
    assert_near(last_end("--set rses.A.stream_rate=1MB/s --set rses.A.read_stream_rate=5MB/s"), 2,
                1e-9);
    assert_near(last_end("--set rses.A.stream_rate=1MB/s --set rses.A.write_stream_rate=5MB/s"), 10,
                1e-9);
    assert_near(last_end("--set rses.B.write_stream_rate=2MB/s"), 5, 1e-9);
}

/* Under cm02 the flows are started again at each change, which checks flow's odometer. */
static void returns_diminish_as_a_power(void **state)
{
    const char *const models[] = {"flow", "cm02", "optorsim"};
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        const char *disk =
            text_of("--set network=%s --set rses.A.stream_rate=1MB/s --set rses.A.read_scaling=0.5",
                    models[i]);
        write_many_copies(16);
        assert_near(last_end(disk), 160 / sqrt(16), 1e-6);
        assert_near(last_end(text_of("%s --set transfers.slots=4", disk)), 160 / sqrt(4), 1e-6);
        /* Nine go together, and then seven. */
        assert_near(last_end(text_of("%s --set transfers.slots=9", disk)), 10 * (3 + sqrt(7)),
                    1e-3);
        /* The other end's own cap is not slowed with it. */
        assert_near(last_end(text_of("%s --set rses.B.stream_rate=0.5MB/s", disk)), 40, 1e-6);
        assert_near(last_end(text_of("%s --set rses.B.stream_rate=0.2MB/s", disk)), 50, 1e-6);
        assert_near(last_end(text_of("%s --set rses.A.read_bandwidth=2MB/s", disk)), 80, 1e-6);
    }
}

static void a_transfer_speeds_up_when_others_end(void **state)
{
    write_file("t.csv", "source,destination,size,t_start,max_rate\nA,B,10MB,0,\nA,C,30MB,0,\n"
                        "A,C,1MB,100,\nA,B,2MB,100,0.25MB/s\n");
    write_chain_scenario("'workloads': [{'type': 'trace', 'file': 't.csv'}]");
    const cJSON *run = run_with("rses.A.stream_rate=1MB/s; rses.A.read_scaling=0");
    /* 20 s and 40 s; then 2 s, and 8 s at a cap that is the row's own. */
    assert_near(metric(run, "transfers.mean_duration_s"), (20 + 40 + 2 + 8) / 4.0, 1e-9);
    assert_mentions(notes_of(run_with("rses.A.read_scaling=0.5"), "unused_key"), "read_scaling");
}

static void a_checksum_holds_the_slot_but_not_the_link(void **state)
{
    write_many_copies(4);
    const char *checksum = "--set rses.B.checksum_time=1s --set rses.B.checksum_rate=5MB/s";
    assert_near(last_end(checksum), 0.4 + 3, 1e-9);
    assert_near(last_end(text_of("%s --set transfers.slots=1", checksum)), 4 * (0.1 + 3), 1e-9);
    assert_near(last_end(text_of("%s --set 'faults.outages=[{\"rse_expression\": \"B\", \"start\": "
                                 "2, \"duration\": 10}]'",
                                 checksum)),
                12, 1e-9);
}

RUN_TESTS(TEST(reads_and_writes_have_stream_rates_of_their_own), TEST(returns_diminish_as_a_power),
          TEST(a_transfer_speeds_up_when_others_end),
          TEST(a_checksum_holds_the_slot_but_not_the_link),
          TEST(the_slowest_of_route_and_disks_decides), TEST(elements_share_the_platforms_disk),
          TEST(a_stream_rate_is_drawn_for_each_transfer))
