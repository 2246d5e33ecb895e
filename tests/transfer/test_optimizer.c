#include "support/support.h"
#include "transfer/fts/optimizer.h"

static const pf_optimizer_config config = {
    .steady_s = 300, .alpha = 0.1, .low_success = 97, .base_success = 96};

typedef struct situation {
    pf_link_decision last;
    pf_link_reading now;
    pf_link_range range;
} situation;

/* A healthy link a minute after a decision for 50 slots, with a long queue. */
static situation healthy(void)
{
    const pf_link_reading reading = {
        .throughput = 3.2e8, .success = 100, .mean_bytes = 1e9, .active = 50, .queued = 1000};
    situation link = {{.slots = 50, .ema = 3.2e8, .basis = reading}, reading, {2, 130, 2, false}};
    link.now.time_s = 60;
    link.now.throughput = 4e8;
    return link;
}

static int64_t decide(situation *link)
{
    pf_optimizer_decide(&link->last, &link->now, &link->range, &config);
    return link->last.slots;
}

/* Applies the changes, which are expressions on `link`, and checks the decision. */
#define ROW(expected, why, ...)                                                                    \
    do {                                                                                           \
        situation link = healthy();                                                                \
        __VA_ARGS__;                                                                               \
        assert_decision(&link, expected, why);                                                     \
    } while (0)

static void assert_decision(situation *link, int64_t slots, const char *reason)
{
    assert_int_equal(decide(link), slots);
    assert_mentions(link->last.reason, reason);
}

static void the_first_rows_set_the_decision(void **state)
{
    ROW(66, "first", link.last.slots = 0);
    ROW(130, "first", link.last.slots = 0, link.range.is_own = true);
    ROW(7, "fixed", link.range.min = link.range.max = 7, link.now.exceeds_cap = true);
    ROW(49, "cap", link.now.exceeds_cap = true);
    ROW(1, "cap", link.now.exceeds_cap = true, link.last.slots = 2);
}

static void a_steady_link_is_skipped_for_five_minutes(void **state)
{
    situation link = healthy();
    link.now.throughput = 0;
    link.now.time_s = 299;
    assert_false(pf_optimizer_decide(&link.last, &link.now, &link.range, &config));
    link.now.time_s = 300;
    assert_int_equal(decide(&link), 52);
    assert_near(link.last.ema, 3.2e8, 0);
}

static void the_rows_on_success(void **state)
{
    ROW(50, "rising", link.last.basis.success = 90, link.now.success = 96);
    ROW(49, "is low", link.last.basis.success = 90, link.now.success = 96, link.now.retries = 1);
    ROW(49, "is low", link.last.basis.success = 90, link.now.success = 95);
    ROW(49, "is low", link.now.success = 96);
    ROW(52, "rose", link.now.success = 97);
}

static void the_rows_on_throughput(void **state)
{
    ROW(50, "no throughput", link.last.ema = link.now.throughput = 0, link.now.time_s = 600);
    ROW(50, "short queue", link.now.queued = 49);
    ROW(52, "smaller files", link.now.throughput = 1, link.now.mean_bytes = 3e8);
    /* The average falls from 3.2e8, which rounds to 10^9, to 2.88e8, which rounds to 10^8. */
    ROW(49, "fell", link.now.throughput = 1);
    ROW(50, "a little", link.now.throughput = 3e8);
    ROW(52, "rose", link.now.throughput = 4e8);
    ROW(51, "rose", link.range.mode = 1);
}

static void a_step_stays_within_the_range_and_the_queue(void **state)
{
    ROW(130, "rose", link.last.slots = 129);
    ROW(2, "is low", link.last.slots = 2, link.now.success = 10);
    ROW(50, "rose", link.range.mode = 1, link.now.queued = 50);
    ROW(52, "rose", link.now.queued = 50);
}

static void streams_average_and_window(void **state)
{
    situation link = healthy();
    link.now.active = 10;
    link.now.queued = 2;
    decide(&link);
    assert_int_equal(link.last.streams, 50 / 12);
    assert_near(link.last.ema, 0.1 * 4e8 + 0.9 * 3.2e8, 1e-12);
    assert_near(pf_optimizer_window(29), 300, 0);
    assert_near(pf_optimizer_window(31), 900, 0);
    assert_near(pf_optimizer_window(901), 1800, 0);
    assert_near(pf_optimizer_window(NAN), 1800, 0);
}

RUN_TESTS(TEST(the_first_rows_set_the_decision), TEST(a_steady_link_is_skipped_for_five_minutes),
          TEST(the_rows_on_success), TEST(the_rows_on_throughput),
          TEST(a_step_stays_within_the_range_and_the_queue), TEST(streams_average_and_window))
