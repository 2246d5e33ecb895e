/* The arithmetic of the testbed's links, against closed forms. */
#include "queue.h"

#include "support/support.h"

/* A packet of 1,024 bytes takes 1/1024 s, so that no sum is rounded. */
#define PACKET 1024
#define SENDING_S (1.0 / 1024)

static tb_queue queue_of(unsigned waiting_packets)
{
    return (tb_queue){
        .bytes_per_s = PACKET / SENDING_S, .delay_s = 0.25, .depth_s = waiting_packets * SENDING_S};
}

static void an_idle_link_saves_up_no_credit(void **state)
{
    tb_queue queue = queue_of(8);
    double arrival_s;
    for (int second = 1; second <= 3; second++) {
        assert_true(tb_queue_offer(&queue, second, (size_t)second * PACKET, &arrival_s));
        assert_near(arrival_s, second + second * SENDING_S + 0.25, 1e-12);
    }
}

static void a_burst_is_spaced_out_and_loses_its_tail(void **state)
{
    tb_queue queue = queue_of(8);
    double arrival_s;
    for (int sent = 1; sent <= 1 + 8; sent++) {
        assert_true(tb_queue_offer(&queue, 1, PACKET, &arrival_s));
        assert_near(arrival_s, 1 + sent * SENDING_S + 0.25, 1e-12);
    }
    for (int lost = 0; lost < 100; lost++)
        assert_false(tb_queue_offer(&queue, 1, PACKET, &arrival_s));
    /* The lost ones took no time from the link. */
    assert_true(tb_queue_offer(&queue, 1 + SENDING_S, PACKET, &arrival_s));
    assert_near(arrival_s, 1 + 10 * SENDING_S + 0.25, 1e-12);
}

static void an_overloaded_link_passes_its_rate_and_one_queue(void **state)
{
    for (int load = 2; load <= 16; load *= 2) {
        tb_queue queue = queue_of(8);
        int accepted = 0;
        double arrival_s = 0;
        for (int i = 0; i <= 1024 * load; i++)
            accepted += tb_queue_offer(&queue, i * SENDING_S / load, PACKET, &arrival_s);
        assert_int_equal(accepted, 1024 + 1 + 8);
        assert_near(arrival_s, 1 + (1 + 8) * SENDING_S + 0.25, 1e-12);
    }
}

RUN_TESTS(TEST(an_idle_link_saves_up_no_credit), TEST(a_burst_is_spaced_out_and_loses_its_tail),
          TEST(an_overloaded_link_passes_its_rate_and_one_queue))
