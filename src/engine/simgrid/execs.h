/* Work on the cores of the platform's hosts. */
#ifndef PF_ENGINE_SIMGRID_EXECS_H
#define PF_ENGINE_SIMGRID_EXECS_H

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

typedef struct pf_sg_exec pf_sg_exec;

/* Whether such work would run at full speed beside the rest of petaflow's. */
bool pf_sg_has_cores(const char *host, unsigned cores, double time_s);
/* `ended` is called from an actor of the work's own. */
pf_sg_exec *pf_sg_exec_start(const char *host, unsigned cores, double time_s,
                             void (*ended)(void *context), void *context);
/* Cancels it if it has not ended. */
void pf_sg_exec_free(pf_sg_exec *exec);

G_END_DECLS

#endif
