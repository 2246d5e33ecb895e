/* Replication on access: a running job copies each input that its site lacks, if there is room or
 * room is made, and otherwise reads it remotely. A staging that works so starts its state with a
 * replicator, and takes its hooks. */
#ifndef PF_COMPUTE_STAGING_ON_ACCESS_H
#define PF_COMPUTE_STAGING_ON_ACCESS_H

#include "compute/site_cache.h"
#include "compute/staging.h"

/* Start with the first four set. */
typedef struct pf_replicator {
    pf_site *site;
    bool joins_copies; /* a job waits for a copy to its element that is under way */
    void (*has_chosen)(const pf_site *site); /* a source, by its chooser; may be NULL */
    void (*has_copied)(const pf_site *site, pf_id source); /* may be NULL */

    pf_site_cache *cache; /* while it has none, it never copies */
    bool owns_cache;
    GQueue copies;
} pf_replicator;

/* Lets it copy to its site's element. The sites there share one cache, which goes by the element's
 * eviction. If that is the default, which needs tombstones, each has its own, which goes by
 * `fallback`; and true is returned. */
bool pf_replicator_add_cache(pf_replicator *replicator, const pf_eviction_place *fallback);
void pf_replicator_clear(pf_replicator *replicator);

void pf_replicator_fetch(void *state, pf_job *job, pf_id file);
void pf_replicator_abandon(void *state, pf_job *job);

#endif
