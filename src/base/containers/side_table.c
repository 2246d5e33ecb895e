#include "base/containers/side_table.h"

#include <string.h>

void *pf_side_table_at(pf_side_table *table, pf_id id)
{
    size_t chunk = id / PF_POOL_CHUNK;
    if (chunk >= table->chunk_count)
        table->chunks = g_renew(char *, table->chunks, chunk + 1);
    while (table->chunk_count <= chunk)
        table->chunks[table->chunk_count++] = NULL;
    if (!table->chunks[chunk])
        table->chunks[chunk] = g_malloc0_n(PF_POOL_CHUNK, table->record_size);
    return table->chunks[chunk] + id % PF_POOL_CHUNK * table->record_size;
}

void pf_side_table_zero(pf_side_table *table, pf_id id)
{
    void *record = pf_side_table_find(table, id);
    if (record)
        memset(record, 0, table->record_size);
}

void pf_side_table_clear(pf_side_table *table)
{
    for (size_t chunk = 0; chunk < table->chunk_count; chunk++)
        g_free(table->chunks[chunk]);
    g_free(table->chunks);
    *table = (pf_side_table){.record_size = table->record_size};
}
