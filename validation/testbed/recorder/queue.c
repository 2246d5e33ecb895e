#include "queue.h"

bool tb_queue_offer(tb_queue *queue, double now_s, size_t bytes, double *arrival_s)
{
    double turn_s = queue->idle_at_s > now_s ? queue->idle_at_s : now_s;
    if (turn_s - now_s > queue->depth_s)
        return false;
    queue->idle_at_s = turn_s + (double)bytes / queue->bytes_per_s;
    *arrival_s = queue->idle_at_s + queue->delay_s;
    return true;
}
