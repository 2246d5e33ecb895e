/* Where a file can come from: the replicas that a request may read, and their multihop paths. */
#ifndef PF_RUCIO_CONVEYOR_ROUTING_H
#define PF_RUCIO_CONVEYOR_ROUTING_H

#include "rucio/config.h"
#include "transfer/sources/chooser.h"

typedef struct pf_routing pf_routing;

pf_routing *pf_routing_new(const pf_grid *grid, const pf_rucio_config *config);
void pf_routing_free(pf_routing *routing);

/* The usable sources of a request, best first: pf_source, good until the next call. */
const GArray *pf_routing_sources(pf_routing *routing, const pf_request *request);
/* The throttler has counted the request against that source, which so comes first until it fails.
 * PF_NONE forgets that. */
void pf_routing_favour(pf_routing *routing, const pf_request *request, pf_id source);
/* Whether a request `like` this could bring the file there: some source has a path on which nothing
 * is down for ever or certain to fail. */
bool pf_routing_may_deliver(const pf_routing *routing, const pf_request *like, pf_id file,
                            pf_id rse);

#endif
