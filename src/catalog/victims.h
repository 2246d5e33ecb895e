/* What eviction policies see of the catalogue, and the line of replicas for the reaper. */
#ifndef PF_CATALOG_VICTIMS_H
#define PF_CATALOG_VICTIMS_H

#include "catalog/catalog.h"

/* As a newcomer, now. */
pf_resident pf_file_facts(const pf_catalog *catalog, pf_id file);
/* With the id and the node that it has for the reaper. */
pf_resident pf_replica_facts(const pf_catalog *catalog, pf_id replica);

/* An evictor by the element's policy, for the place that `purpose` names. The catalogue audits and
 * frees it. */
pf_evictor *pf_rse_add_evictor(pf_catalog *catalog, pf_rse *rse, const char *purpose);

/* Puts it in line for the reaper or takes it out, as its state now demands, and tells the caches on
 * its element. */
void pf_replica_refile(pf_catalog *catalog, pf_id replica);
/* Keeps it from the reaper until it is next refiled. */
void pf_replica_pass_over(pf_catalog *catalog, pf_id replica);

/* Whether one has the epoch tombstone. Those go before any that the policy would choose. */
static inline bool pf_rse_has_obsolete(const pf_rse *rse)
{
    return pf_heap_first_key(&rse->ripening) == -INFINITY;
}

/* The next in line, which the reaper must take or pass over; or PF_NONE. */
pf_id pf_rse_next_victim(pf_catalog *catalog, pf_rse *rse, bool only_obsolete);

#endif
