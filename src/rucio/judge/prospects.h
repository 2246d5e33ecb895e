/* Whether anything can still come of the judge's timers. A run without a duration asks, so that it
 * ends when its work does. */
#ifndef PF_RUCIO_JUDGE_PROSPECTS_H
#define PF_RUCIO_JUDGE_PROSPECTS_H

#include "rucio/conveyor/routing.h"

typedef struct pf_prospects pf_prospects;

/* `changed` is told when expiries may have begun or ceased to matter. */
pf_prospects *pf_prospects_new(const pf_grid *grid, pf_listener changed, void *context);
void pf_prospects_free(pf_prospects *prospects);
/* Whether some rule is yet to expire that is unfinished, leaves the reaper something to delete, or
 * may free quota for a stuck one. */
bool pf_prospects_of_expiry(pf_prospects *prospects);

/* Whether a repair could get one of the rule's stuck locks its file, as things are. */
bool pf_prospects_of_locks(const pf_grid *grid, const pf_routing *routing, pf_id rule);

#endif
