#include "base/containers/pool.h"

#include <glib.h>
#include <string.h>

pf_id pf_pool_take(pf_pool *pool)
{
    pool->live++;
    pf_id id = pool->first_free;
    if (id != PF_NONE) {
        memcpy(&pool->first_free, pf_pool_at(pool, id), sizeof(pf_id));
        memset(pf_pool_at(pool, id), 0, sizeof(pf_id));
        return id;
    }
    g_assert(pool->last < UINT32_MAX);
    id = ++pool->last;
    if (id == 1 || id % PF_POOL_CHUNK == 0) {
        size_t chunk = id / PF_POOL_CHUNK;
        pool->chunks = g_renew(char *, pool->chunks, chunk + 1);
        pool->chunks[chunk] = g_malloc0_n(PF_POOL_CHUNK, pool->record_size);
    }
    return id;
}

void pf_pool_release(pf_pool *pool, pf_id id)
{
    memset(pf_pool_at(pool, id), 0, pool->record_size);
    memcpy(pf_pool_at(pool, id), &pool->first_free, sizeof(pf_id));
    pool->first_free = id;
    pool->live--;
}

void pf_pool_clear(pf_pool *pool)
{
    for (size_t chunk = 0; pool->chunks && chunk <= pool->last / PF_POOL_CHUNK; chunk++)
        g_free(pool->chunks[chunk]);
    g_free(pool->chunks);
    *pool = (pf_pool){.record_size = pool->record_size};
}

GArray *pf_ids_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(pf_id));
}

void pf_ids_add(GArray *ids, pf_id id)
{
    g_array_append_val(ids, id);
}
