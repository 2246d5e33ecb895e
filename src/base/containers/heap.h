/* A min-heap whose members can be moved or removed in place, which GLib's containers lack. */
#ifndef PF_BASE_CONTAINERS_HEAP_H
#define PF_BASE_CONTAINERS_HEAP_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The record of type `type` whose field `member` is at `pointer`. */
#define PF_CONTAINER(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Embedded in the member. Zero means that it is in no heap. */
typedef struct pf_heap_node {
    uint32_t position;
} pf_heap_node;

typedef struct pf_heap_entry {
    double key;
    uint64_t tie;
    pf_heap_node *node;
} pf_heap_entry;

/* Start from {0}. */
typedef struct pf_heap {
    pf_heap_entry *entries; /* from index 1 */
    uint32_t count;
    uint32_t allocated;
} pf_heap;

/* Inserts the node, or moves it if it is there. Equal keys come out by rising `tie`. */
void pf_heap_set(pf_heap *heap, pf_heap_node *node, double key, uint64_t tie);
/* Does nothing if the node is in no heap. */
void pf_heap_remove(pf_heap *heap, pf_heap_node *node);
void pf_heap_clear(pf_heap *heap);

/* NULL if the heap is empty. */
static inline pf_heap_node *pf_heap_first(const pf_heap *heap)
{
    return heap->count ? heap->entries[1].node : NULL;
}

/* Infinity if the heap is empty. */
static inline double pf_heap_first_key(const pf_heap *heap)
{
    return heap->count ? heap->entries[1].key : INFINITY;
}

/* The heap is not empty. */
static inline uint64_t pf_heap_first_tie(const pf_heap *heap)
{
    return heap->entries[1].tie;
}

/* Infinity if the node is in no heap. */
static inline double pf_heap_key(const pf_heap *heap, const pf_heap_node *node)
{
    return node->position ? heap->entries[node->position].key : INFINITY;
}

#endif
