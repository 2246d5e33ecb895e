/* Work on a host's cores, as an Exec that SimGrid's other actors compete with. */
#ifndef PF_ENGINE_COMPUTATION_H
#define PF_ENGINE_COMPUTATION_H

#include "engine/engine.h"
#include "engine/platform.h"

typedef struct pf_computation pf_computation;

/* Work that takes `time_s` on that many cores if it has them to itself. `ended` is told when it is
 * done, which may be a moment ahead, and must only set alarms.
 *
 * NULL in the fast mode, and if the platform gives the host no cores that other such work leaves
 * free. The caller then waits the time out, so that both modes give one result. */
pf_computation *pf_computation_start(pf_engine *engine, const pf_host *host, unsigned cores,
                                     double time_s, void (*ended)(void *context, double end_s),
                                     void *context);
/* Gives the cores back, and cancels it if it has not ended. The engine frees those that are left.
 */
void pf_computation_free(pf_computation *computation);

#endif
