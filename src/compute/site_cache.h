/* A site's own storage element as a cache: what it holds, what was read lately, and what to evict.
 */
#ifndef PF_COMPUTE_SITE_CACHE_H
#define PF_COMPUTE_SITE_CACHE_H

#include "compute/replication.h"
#include "compute/site.h"

typedef struct pf_site_cache pf_site_cache;

/* Its history reaches `window_s` back from the latest access. */
pf_site_cache *pf_site_cache_new(pf_site *site, const pf_replication *strategy, double window_s);
void pf_site_cache_free(pf_site_cache *cache);
void pf_site_cache_note_access(pf_site_cache *cache, pf_id file);
/* False, with nothing evicted, if the strategy cannot or will not make room for the file. */
bool pf_site_cache_make_room(pf_site_cache *cache, pf_id file);

#endif
