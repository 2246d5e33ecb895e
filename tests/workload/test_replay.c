#include "support/support.h"

static const char trace[] = "source,destination,size,t_submit,t_start,t_end,max_rate,uuid\n"
                            "b,c,100MB,1700000100.000001,1700000103,1700000107,,job\n"
                            "a,b,100MB,,2023-11-14T22:13:20Z,1700000001,,\n"
                            "a,b,100MB,,1700000200,1700000205,10MB/s,job\n"
                            "a,b,100MB,,1700000300,1700000300,,\n";

static void rows_keep_their_order_and_clock(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", trace);
    const cJSON *run = petaflow_json("replay t.csv --platform p.xml -o out.csv");
    assert_string_equal(
        strchr(read_file("out.csv"), '\n') + 1,
        ",,,b,c,100000000,,job,1700000100.000001,1700000100.000001,,,1700000102.000001,\n"
        ",,,a,b,100000000,,,1700000000.000000,1700000000.000000,,,1700000001.000000,\n"
        ",,,a,b,100000000,,job,1700000200.000000,1700000200.000000,,,1700000210.000000,10000000\n"
        ",,,a,b,100000000,,,1700000300.000000,1700000300.000000,,,1700000301.000000,\n");
    /* 2 s for 4, 1 for 1 and 10 for 5; the last row has no duration. The job takes 110 s for 105.
     */
    assert_near(metric(run, "replay.scored"), 3, 0);
    assert_near(metric(run, "replay.median_error"), 0.5, 1e-9);
    assert_near(metric(run, "replay.bias"), 1, 1e-9);
    assert_near(metric(run, "replay.ks_distance"), 1.0 / 3, 1e-9);
    assert_near(metric(run, "replay.response_median_error"), 5.0 / 105 / 2, 1e-6);
    assert_near(metric(petaflow_json("replay out.csv --platform p.xml"), "replay.median_error"), 0,
                1e-9);
}

static void a_dataset_lasts_from_its_first_issue_to_its_last_end(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", "source,destination,size,dataset,protocol,t_submit,t_end\n"
                        "a,b,300MB,big,root,120,127\n"
                        "a,b,100MB,big,root,110,112\n"
                        "a,b,100MB,,root,100,200\n"
                        "a,b,100MB,open,root,130,\n"
                        "a,b,100MB,open,root,140,141\n");
    const cJSON *run = petaflow_json("replay t.csv --platform p.xml");
    assert_near(metric(run, "replay.dataset_s[big]"), 13, 1e-9);
    assert_near(metric(run, "replay.recorded_dataset_s[big]"), 17, 1e-9);
    assert_near(metric(run, "replay.dataset_s[open]"), 11, 1e-9);
    assert_true(isnan(metric(run, "replay.recorded_dataset_s[open]")));
    assert_true(isnan(metric(run, "replay.dataset_s[root]")));
    run = petaflow_json("replay t.csv --platform p.xml --set duration=22");
    assert_true(isnan(metric(run, "replay.dataset_s[big]")));
}

static void later_times_change_nothing_simulated(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", trace);
    write_file("blind.csv", replaced(trace, "t_end", "hidden"));
    petaflow_json("replay t.csv --platform p.xml");
    double ends = column_sum(rows_of("transfers"), "ended_s");
    assert_true(isnan(metric(petaflow_json("replay blind.csv --platform p.xml"), "replay.bias")));
    assert_near(column_sum(rows_of("transfers"), "ended_s"), ends, 0);
}

static void rows_start_unqueued_unless_asked(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", "source,destination,size,t_start\na,b,100MB,0\na,b,100MB,0\n");
    const char *replay = "replay t.csv --platform p.xml --set transfers.slots=1";
    assert_near(metric(petaflow_json(replay), "transfers.mean_duration_s"), 2, 1e-9);
    assert_near(metric(petaflow_json(text_of("%s --set workloads.0.queue=true", replay)),
                       "transfers.mean_duration_s"),
                1, 1e-9);
}

static void a_derived_platform_carries_the_recorded_peak(void **state)
{
    write_file("t.csv", "source,destination,size,t_start,t_end\n<x&'>,y,100,0,10\n<x&'>,z,300,5,"
                        "15\n<x&'>,z,50,15,20\n");
    const cJSON *run = petaflow_json("replay t.csv --save-platform derived.xml");
    assert_mentions(
        read_file("derived.xml"),
        "fitted|_out\" bandwidth=\"40Bps|\"y_in\" bandwidth=\"10Bps|\"z_in\" bandwidth=\"30Bps");
    assert_near(metric(run, "transfers.last_end_s"), 15 + 50.0 / 30, 1e-9);
    assert_near(metric(petaflow_json("replay t.csv --platform derived.xml"), "replay.bias"),
                metric(run, "replay.bias"), 0);
    assert_near(metric(petaflow_json("replay t.csv --set platform.links.y_in.bandwidth=1"),
                       "transfers.last_end_s"),
                100, 1e-9);
}

static void endpoints_are_hosts_or_storage_on_them(void **state)
{
    write_file(
        "p.xml",
        replaced(chain_platform, "'a' speed='1Gf'/>",
                 "'a' speed='1Gf'><disk id='POOL' read_bw='10MBps' write_bw='1Bps'/></host>"));
    write_file("t.csv", "source,destination,size,t_start\nPOOL,c_DATADISK,100MB,0\n");
    assert_near(metric(petaflow_json("replay t.csv --platform p.xml"), "transfers.last_end_s"), 10,
                1e-9);
    write_file("t.csv", "source,destination,size,t_start\na,b,1,0\na,Mars,1,0\n");
    assert_refused("replay t.csv --platform p.xml",
                   "t.csv:3: destination|p.xml has no host \"Mars\"");
    write_file("p.xml", replaced(chain_platform, "Floyd", "Full"));
    write_file("t.csv", "source,destination,size,t_start\na,b,1,0\na,c,1,0\n");
    assert_refused("check t.csv --platform p.xml", "t.csv:3|no route");
}

static void a_refused_replay_loses_nothing(void **state)
{
    write_file("t.csv", trace);
    write_file("out.csv", "earlier");
    assert_refused("replay t.csv -o ./t.csv", "overwrite");
    assert_refused("replay t.csv -o new.db --db new.db", "overwrite");
    assert_refused("replay t.csv -o no/such/folder.csv", "no/such/folder.csv");
    assert_refused("replay t.csv -o out.csv --db no/such/folder.db", "no/such/folder.db");
    assert_refused("replay t.csv -o out.csv --network cm03", "did you mean \"cm02\"");
    assert_string_equal(read_file("t.csv"), trace);
    assert_string_equal(read_file("out.csv"), "earlier");
}

RUN_TESTS(TEST(rows_keep_their_order_and_clock),
          TEST(a_dataset_lasts_from_its_first_issue_to_its_last_end),
          TEST(later_times_change_nothing_simulated), TEST(rows_start_unqueued_unless_asked),
          TEST(a_derived_platform_carries_the_recorded_peak),
          TEST(endpoints_are_hosts_or_storage_on_them), TEST(a_refused_replay_loses_nothing))
