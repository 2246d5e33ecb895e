/* Where a file can come from: distances, multihop paths, and the ranking of its replicas. */
#ifndef PF_RUCIO_CONVEYOR_ROUTING_H
#define PF_RUCIO_CONVEYOR_ROUTING_H

#include "rucio/config.h"
#include "rucio/conveyor/source.h"
#include "transfer/grid.h"

#define PF_MOST_HOPS 6

typedef struct pf_routing pf_routing;

typedef struct pf_source {
    pf_id replica;
    pf_id stops[PF_MOST_HOPS]; /* the elements written, the destination last */
    pf_source_facts facts;
    pf_source_rank rank;
} pf_source;

pf_routing *pf_routing_new(const pf_grid *grid, const pf_rucio_config *config);
/* The read rate that is expected of a storage element; or NAN. */
typedef double (*pf_rate_forecast)(const void *forecaster, pf_id rse);
void pf_routing_use_forecast(pf_routing *routing, pf_rate_forecast forecast,
                             const void *forecaster);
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
/* Names the distances that had no effect. */
void pf_routing_report(const pf_routing *routing, pf_error *err);
/* The best replica for a `client` to read directly, by distance to the element `near` if there is
 * one; or PF_NONE.
 */
pf_id pf_routing_replica_for(pf_routing *routing, pf_id file, pf_id near, pf_storage *client);

#endif
