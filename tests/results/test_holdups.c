#include "support/support.h"

static void assert_holdup(const char *kind, const char *element, double held_s, double waited_s)
{
    const cJSON *rows = rows_of("holdups");
    for (int i = 0; i < cJSON_GetArraySize(rows); i++) {
        if (g_str_equal(text_in(rows, i, "kind"), kind) &&
            g_str_equal(text_in(rows, i, "element"), element)) {
            assert_near(number_in(rows, i, "held_s"), held_s, 1e-9);
            assert_near(number_in(rows, i, "waited_s"), waited_s, 1e-9);
            return;
        }
    }
    fail_msg("%s %s is not in %s", kind, element, petaflow("export last holdups").out);
}

static void the_narrowest_place_is_blamed(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'C', "
                         "'count': 4, 'size': '1GB'}]");
    run_with("seed=1");
    assert_holdup("link", "bc", 80, 320);
    assert_string_equal(column_of("holdups", "element"), "bc");
    assert_string_equal(column_of("traffic", "bytes"), "4e+09");
    run_with("rses.C.write_bandwidth=10MB/s");
    assert_holdup("disk_bandwidth", "C (writes)", 400, 1600);
    run_with("transfers.slots=1; rses.C.stream_rate=10MB/s");
    assert_holdup("slots", "A to C", 300, 600);
    assert_string_equal(column_of("holdups", "kind"), "slots");
    write_file("p.xml", replaced(chain_platform, "id='bc'", "id='bc' sharing_policy='FATPIPE'"));
    run_with("workloads.0.count=1");
    assert_holdup("link_cap", "bc", 20, 20);
}

static void a_dead_link_is_an_outage(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 2, 'size': '1GB'}]");
    write_file("gap.txt", "0 1e8\n5 0\n35 1e8\n");
    write_file("p.xml", replaced(chain_platform, "id='ab'", "id='ab' bandwidth_file='gap.txt'"));
    run_with("seed=1");
    assert_holdup("outage", "ab", 30, 60);
    assert_holdup("link", "ab", 20, 40);
}

RUN_TESTS(TEST(the_narrowest_place_is_blamed), TEST(a_dead_link_is_an_outage))
