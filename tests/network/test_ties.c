/* flow and cm02 must agree on what comes first when things happen at one instant. */
#include "support/support.h"

static const char *const models[] = {"flow", "cm02"};

static void flows_that_end_together_end_oldest_first(void **state)
{
    /* The capped flow, the younger one, is the first that either solver finds. */
    write_chain_scenario(
        "'workloads': [{'type': 'transfers', 'name': 'old', 'source': 'B', 'destination': 'C', "
        "'count': 3, 'size': '100MB'}, {'type': 'transfers', 'name': 'young', 'source': 'A', "
        "'destination': 'B', 'start': 1, 'count': 2, 'size': '50MB', 'max_rate': '10MB/s'}]");
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        assert_near(metric(run_with(text_of("network=%s", models[i])), "transfers.last_end_s"), 6,
                    0);
        assert_string_equal(column_of("transfers", "source"), "B B B A A");
    }
}

static void an_end_on_a_whole_second_is_exact(void **state)
{
    /* Thirds and sevenths of the link, which no double holds. */
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': '100MB', 'interval': 0.1}]");
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        for (int count = 3; count <= 12; count++)
            assert_near(
                metric(run_with(text_of("network=%s; workloads.0.count=%d", models[i], count)),
                       "transfers.last_end_s"),
                count, 0);
}

static void a_round_of_fts_sees_the_end_at_its_instant(void **state)
{
    write_chain_scenario(
        "'fts': {'min_active': 1, 'max_active': 1}, 'workloads': [{'type': "
        "'transfers', 'source': 'A', 'destination': 'B', 'count': 5, 'size': '200MB'}]");
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        assert_near(metric(run_with(text_of("network=%s", models[i])), "transfers.last_end_s"), 10,
                    0);
}

RUN_TESTS(TEST(flows_that_end_together_end_oldest_first), TEST(an_end_on_a_whole_second_is_exact),
          TEST(a_round_of_fts_sees_the_end_at_its_instant))
