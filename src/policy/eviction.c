#include "policy/eviction.h"

const pf_table pf_eviction_table = {
    .selector = "policy", .default_variant = "tombstone", .shorthand = "policy"};

typedef struct ranking {
    const pf_eviction_place *place;
    pf_heap heap; /* an entry's tie holds the file's order, and below that its id */
} ranking;

void *pf_ranking_open(pf_eviction_place *place)
{
    return g_memdup2(&(ranking){.place = place}, sizeof(ranking));
}

void pf_ranking_close(void *state)
{
    pf_heap_clear(&((ranking *)state)->heap);
    g_free(state);
}

void pf_ranking_insert(void *state, const pf_resident *file)
{
    ranking *self = state;
    pf_heap_set(&self->heap, file->node, self->place->policy->rank(file, self->place),
                (uint64_t)file->order << 32 | file->id);
}

void pf_ranking_remove(void *state, const pf_resident *file, pf_departure why)
{
    (void)why;
    pf_heap_remove(&((ranking *)state)->heap, file->node);
}

pf_id pf_ranking_victim(void *state, const pf_resident *newcomer)
{
    (void)newcomer;
    return (pf_id)pf_heap_first_tie(&((ranking *)state)->heap);
}
