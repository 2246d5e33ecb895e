/* A site's own storage element as a cache: what it holds, what was read lately, and what to evict.
 */
#ifndef PF_COMPUTE_STORE_H
#define PF_COMPUTE_STORE_H

#include "compute/replication.h"
#include "compute/site.h"

typedef struct pf_site_store pf_site_store;

/* Its history reaches `window_s` back from the latest access. */
pf_site_store *pf_site_store_new(pf_site *site, const pf_replication *strategy, double window_s);
void pf_site_store_free(pf_site_store *store);
void pf_site_store_note_access(pf_site_store *store, pf_id file);
/* False, with nothing evicted, if the strategy cannot or will not make room for the file. */
bool pf_site_store_make_room(pf_site_store *store, pf_id file);

#endif
