#include "support/support.h"

static void samples_follow_the_bytes(void **state)
{
    write_chain_scenario("'duration': '1h', 'results': {'interval': 10, 'detail': 'summary'}, "
                         "'transfers': {'slots': 1},"
                         "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 2, 'size': '1.25GB'}]");
    petaflow_json("run s.json");
    assert_string_equal(petaflow("export 1 link_series").out,
                        "run_id,link,start_s,end_s,bytes,bandwidth,flows\n"
                        "1,ab,0,10,1000000000,100000000,1\n"
                        "1,ab,10,20,1000000000,100000000,1\n"
                        "1,ab,20,30,500000000,100000000,0\n");
    assert_mentions(petaflow("export 1 storage_series").out,
                    "1,A,20,30,0,500000000,0,0,0,0,0,0,0,0\n"
                    "1,B,0,10,1250000000,0,1000000000,0,1,1,0,0,0,0\n"
                    "1,B,10,20,2500000000,0,1000000000,0,1,0,0,0,0,0\n");
    assert_int_equal(cJSON_GetArraySize(rows_of("transfers")), 0);
}

static void a_long_run_gets_longer_intervals(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': '1PB'}]");
    petaflow_json("run s.json");
    const cJSON *rows = rows_of("link_series");
    assert_in_range(cJSON_GetArraySize(rows), 500, 5000);
    assert_near(column_sum(rows, "bytes"), 1e15, 0);
    assert_near(column_sum(rows, "end_s") - column_sum(rows, "start_s"), 1e7, 1e-12);
}

RUN_TESTS(TEST(samples_follow_the_bytes), TEST(a_long_run_gets_longer_intervals))
