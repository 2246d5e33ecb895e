/* One direction of a link: a drop-tail queue, then a sender of a fixed rate, then a delay. */
#ifndef TESTBED_QUEUE_H
#define TESTBED_QUEUE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double bytes_per_s;
    double delay_s;
    double depth_s;   /* a packet that would wait longer than this for its turn is dropped */
    double idle_at_s; /* when the last packet that was accepted will have been sent */
} tb_queue;

/* Whether the packet is accepted, and if so when it reaches the far end. Times must not go back. */
bool tb_queue_offer(tb_queue *queue, double now_s, size_t bytes, double *arrival_s);

#endif
