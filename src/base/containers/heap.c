#include "base/containers/heap.h"

#include <glib.h>

/* Four children halve the levels, each of which costs a write to some member's record. */
enum { CHILDREN = 4 };

/* Without branches, which no processor could predict. */
static bool before(const pf_heap_entry *a, const pf_heap_entry *b)
{
    return G_UNLIKELY(a->key == b->key) ? a->tie < b->tie : a->key < b->key;
}

static uint32_t parent_of(uint32_t position)
{
    return (position + CHILDREN - 2) / CHILDREN;
}

static void put(pf_heap_entry *entries, uint32_t position, const pf_heap_entry *entry)
{
    entries[position] = *entry;
    entry->node->position = position;
}

/* Each moves the hole at `position` towards where `entry` belongs, and returns where it is then. */
static uint32_t rise(pf_heap_entry *entries, uint32_t position, const pf_heap_entry *entry)
{
    for (; position > 1 && before(entry, &entries[parent_of(position)]);
         position = parent_of(position))
        put(entries, position, &entries[parent_of(position)]);
    return position;
}

static uint32_t sink(const pf_heap *heap, uint32_t position, const pf_heap_entry *entry)
{
    pf_heap_entry *entries = heap->entries;
    for (size_t first; (first = (size_t)position * CHILDREN - (CHILDREN - 2)) <= heap->count;) {
        size_t least = first;
        if (first + CHILDREN - 1 <= heap->count) {
            size_t left = first + before(&entries[first + 1], &entries[first]);
            size_t right = first + 2 + before(&entries[first + 3], &entries[first + 2]);
            least = left + (right - left) * before(&entries[right], &entries[left]);
        } else {
            for (size_t child = first + 1; child <= heap->count; child++)
                least += (child - least) * before(&entries[child], &entries[least]);
        }
        if (!before(&entries[least], entry))
            break;
        put(entries, position, &entries[least]);
        position = (uint32_t)least;
    }
    return position;
}

static void fill_hole(pf_heap *heap, uint32_t hole, const pf_heap_entry *entry)
{
    uint32_t risen = rise(heap->entries, hole, entry);
    put(heap->entries, risen != hole ? risen : sink(heap, hole, entry), entry);
}

void pf_heap_set(pf_heap *heap, pf_heap_node *node, double key, uint64_t tie)
{
    const pf_heap_entry entry = {key, tie, node};
    if (node->position) {
        fill_hole(heap, node->position, &entry);
        return;
    }
    if (G_UNLIKELY(heap->count + 2 > heap->allocated)) {
        heap->allocated = MAX(4, heap->allocated * 2);
        heap->entries = g_renew(pf_heap_entry, heap->entries, heap->allocated);
    }
    put(heap->entries, rise(heap->entries, ++heap->count, &entry), &entry);
}

void pf_heap_remove(pf_heap *heap, pf_heap_node *node)
{
    uint32_t position = node->position;
    if (!position)
        return;
    node->position = 0;
    const pf_heap_entry last = heap->entries[heap->count--];
    if (position <= heap->count)
        fill_hole(heap, position, &last);
}

void pf_heap_clear(pf_heap *heap)
{
    g_free(heap->entries);
    *heap = (pf_heap){0};
}
