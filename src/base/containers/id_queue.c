#include "base/containers/id_queue.h"

#include <glib.h>
#include <string.h>

void pf_id_queue_push(pf_id_queue *queue, pf_id id)
{
    if (queue->count == queue->room) {
        size_t old_room = queue->room;
        queue->room = MAX(16, 2 * old_room);
        queue->ring = g_renew(pf_id, queue->ring, queue->room);
        /* The part that had wrapped round now follows the rest. */
        memcpy(queue->ring + old_room, queue->ring, queue->first * sizeof(pf_id));
    }
    queue->ring[(queue->first + queue->count++) % queue->room] = id;
}

pf_id pf_id_queue_peek(const pf_id_queue *queue)
{
    return queue->count ? queue->ring[queue->first] : PF_NONE;
}

pf_id pf_id_queue_pop(pf_id_queue *queue)
{
    pf_id id = pf_id_queue_peek(queue);
    if (queue->count) {
        queue->first = (queue->first + 1) % queue->room;
        queue->count--;
    }
    return id;
}

void pf_id_queue_clear(pf_id_queue *queue)
{
    g_free(queue->ring);
    *queue = (pf_id_queue){0};
}
