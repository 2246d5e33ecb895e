/* First in, first out, at four bytes an id: a GQueue takes twenty-four. */
#ifndef PF_BASE_CONTAINERS_ID_QUEUE_H
#define PF_BASE_CONTAINERS_ID_QUEUE_H

#include "base/containers/pool.h"

/* Start from {0}. */
typedef struct pf_id_queue {
    pf_id *ring;
    size_t room;
    size_t first;
    size_t count;
} pf_id_queue;

void pf_id_queue_push(pf_id_queue *queue, pf_id id);
/* PF_NONE if it is empty. */
pf_id pf_id_queue_peek(const pf_id_queue *queue);
pf_id pf_id_queue_pop(pf_id_queue *queue);
void pf_id_queue_clear(pf_id_queue *queue);

#endif
