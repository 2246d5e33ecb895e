/* Keeps freed records of one type for the next use. Left to malloc, short-lived records drift apart
 * among the catalogue's lasting ones, and a long run slows down on cache misses. */
#ifndef PF_BASE_CONTAINERS_SPARES_H
#define PF_BASE_CONTAINERS_SPARES_H

#include <glib.h>

/* Start from {0}. */
typedef struct pf_spares {
    struct pf_spares *next;
} pf_spares;

/* Not zeroed. g_free can free it too. */
static inline void *pf_spares_take(pf_spares *spares, size_t size)
{
    pf_spares *record = spares->next;
    if (!record)
        return g_malloc(size);
    spares->next = record->next;
    return record;
}

static inline void pf_spares_give(pf_spares *spares, void *record)
{
    ((pf_spares *)record)->next = spares->next;
    spares->next = record;
}

static inline void pf_spares_clear(pf_spares *spares)
{
    while (spares->next)
        g_free(pf_spares_take(spares, 0));
}

#endif
