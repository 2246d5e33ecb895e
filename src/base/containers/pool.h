/* Records of one size under 32-bit ids. Ids halve the cost of links between records, and
 * chunks keep addresses stable without the spare half that a doubling array holds. */
#ifndef PF_BASE_CONTAINERS_POOL_H
#define PF_BASE_CONTAINERS_POOL_H

#include <glib.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t pf_id;

#define PF_NONE 0U
#define PF_POOL_CHUNK 4096U

/* Start from {.record_size = sizeof(record)}. */
typedef struct pf_pool {
    size_t record_size;
    char **chunks;
    pf_id last;       /* the highest id ever given */
    pf_id first_free; /* a released record holds the next free id in its first four bytes */
    uint32_t live;
} pf_pool;

/* The id of a zeroed record. Released ids are given again. */
pf_id pf_pool_take(pf_pool *pool);
/* Zeroes all but the first four bytes, so a later field can tell a scan that the record is free. */
void pf_pool_release(pf_pool *pool, pf_id id);
void pf_pool_clear(pf_pool *pool);

static inline void *pf_pool_at(const pf_pool *pool, pf_id id)
{
    return pool->chunks[id / PF_POOL_CHUNK] + id % PF_POOL_CHUNK * pool->record_size;
}

#define PF_ID_AT(array, index) g_array_index(array, pf_id, index)
GArray *pf_ids_new(void);
void pf_ids_add(GArray *ids, pf_id id);

#endif
