/* Further fields for some of a pool's records, by the same ids. A record is all zero until it is
 * written, and stretches of ids that have no such record take no memory. */
#ifndef PF_BASE_CONTAINERS_SIDE_TABLE_H
#define PF_BASE_CONTAINERS_SIDE_TABLE_H

#include "base/containers/pool.h"

/* Start from {.record_size = sizeof(record)}. */
typedef struct pf_side_table {
    size_t record_size;
    char **chunks;
    size_t chunk_count;
} pf_side_table;

/* NULL stands for a record of zeros. */
static inline void *pf_side_table_find(const pf_side_table *table, pf_id id)
{
    char *chunk =
        id / PF_POOL_CHUNK < table->chunk_count ? table->chunks[id / PF_POOL_CHUNK] : NULL;
    return chunk ? chunk + id % PF_POOL_CHUNK * table->record_size : NULL;
}

/* Never NULL. */
void *pf_side_table_at(pf_side_table *table, pf_id id);
void pf_side_table_zero(pf_side_table *table, pf_id id);
void pf_side_table_clear(pf_side_table *table);

#endif
