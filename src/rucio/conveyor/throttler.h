/* Holds requests back under limits for each source or destination: Rucio's preparer and throttler.
 */
#ifndef PF_RUCIO_CONVEYOR_THROTTLER_H
#define PF_RUCIO_CONVEYOR_THROTTLER_H

#include "rucio/conveyor/routing.h"

typedef struct pf_throttler pf_throttler;

/* `release` gets each request that may go on to the submitter. */
pf_throttler *pf_throttler_new(const pf_rota *rota, const pf_rucio_config *config,
                               pf_routing *routing, pf_daemon *submitter, pf_listener release,
                               void *context);
void pf_throttler_free(pf_throttler *throttler);
void pf_throttler_take(pf_throttler *throttler, pf_id request);
/* A request is about to end for good. */
void pf_throttler_note_end(void *throttler, pf_id request);
/* Names the limits that had no effect. Accepts NULL. */
void pf_throttler_report(const pf_throttler *throttler, pf_error *err);

#endif
