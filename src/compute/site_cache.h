/* Replicas that sites evict themselves, at once, when they need room for a copy. */
#ifndef PF_COMPUTE_SITE_CACHE_H
#define PF_COMPUTE_SITE_CACHE_H

#include "storage/availability.h"

typedef enum pf_cache_kind {
    /* Any replica on the element may go, but for a file's last copy. None does unless that makes
     * enough room. */
    PF_WHOLE_ELEMENT,
    /* Only the replicas that were added to it may go. */
    PF_COLD_TIER
} pf_cache_kind;

typedef struct pf_site_cache {
    pf_catalog *catalog;
    const pf_storage *storage;
    pf_cache_kind kind;
    pf_evictor *evictor; /* its ids are the serials of files */
    GHashTable *entries; /* by those */
    uint32_t updates;
    bool is_filling; /* set it while the reads begin that a copy was made for, which are no hits */
} pf_site_cache;

/* It goes by the element's policy. `purpose` names its random stream. */
pf_site_cache *pf_site_cache_new(pf_catalog *catalog, const pf_storage *storage, pf_cache_kind kind,
                                 const char *purpose);
/* Accepts NULL. */
void pf_site_cache_free(pf_site_cache *cache);
void pf_site_cache_add(pf_site_cache *cache, pf_id replica);
/* Whether the file may be written and now fits, after any evictions. */
bool pf_site_cache_make_room(pf_site_cache *cache, pf_id file);

#endif
