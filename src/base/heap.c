#include "base/heap.h"

#include <glib.h>
#include <math.h>

static bool before(const pf_heap_entry *a, const pf_heap_entry *b)
{
    return a->key < b->key || (a->key == b->key && a->tie < b->tie);
}

static void put(pf_heap *heap, uint32_t position, pf_heap_entry entry)
{
    heap->entries[position] = entry;
    entry.node->position = position;
}

/* Fills the hole at `position` with `entry`, after moving the hole to where the entry belongs. */
static void settle(pf_heap *heap, uint32_t position, pf_heap_entry entry)
{
    const pf_heap_entry *entries = heap->entries;
    while (position > 1 && before(&entry, &entries[position / 2])) {
        put(heap, position, entries[position / 2]);
        position /= 2;
    }
    for (uint32_t child = position * 2; child <= heap->count; child = position * 2) {
        if (child < heap->count && before(&entries[child + 1], &entries[child]))
            child++;
        if (!before(&entries[child], &entry))
            break;
        put(heap, position, entries[child]);
        position = child;
    }
    put(heap, position, entry);
}

void pf_heap_set(pf_heap *heap, pf_heap_node *node, double key, uint64_t tie)
{
    if (!node->position) {
        if (heap->count + 2 > heap->allocated) {
            heap->allocated = MAX(4, heap->allocated * 2);
            heap->entries = g_renew(pf_heap_entry, heap->entries, heap->allocated);
        }
        node->position = ++heap->count;
    }
    settle(heap, node->position, (pf_heap_entry){key, tie, node});
}

void pf_heap_remove(pf_heap *heap, pf_heap_node *node)
{
    uint32_t position = node->position;
    if (!position)
        return;
    node->position = 0;
    pf_heap_entry last = heap->entries[heap->count--];
    if (position <= heap->count)
        settle(heap, position, last);
}

pf_heap_node *pf_heap_first(const pf_heap *heap)
{
    return heap->count ? heap->entries[1].node : NULL;
}

double pf_heap_first_key(const pf_heap *heap)
{
    return heap->count ? heap->entries[1].key : INFINITY;
}

uint64_t pf_heap_first_tie(const pf_heap *heap)
{
    return heap->entries[1].tie;
}

double pf_heap_key(const pf_heap *heap, const pf_heap_node *node)
{
    return node->position ? heap->entries[node->position].key : INFINITY;
}

void pf_heap_clear(pf_heap *heap)
{
    g_free(heap->entries);
    *heap = (pf_heap){0};
}
