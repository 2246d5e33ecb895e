/* Where a platform's hosts, links and routes come from. SimGrid takes one platform a process, so a
 * program that opens several simulations asks a helper process for each platform. */
#ifndef PF_ENGINE_ROUTES_ROUTERS_H
#define PF_ENGINE_ROUTES_ROUTERS_H

#include "engine/simgrid/simgrid.h"

/* The helpers of one thread. They are kept for later simulations on the same platforms, and a
 * forked child must not use its parent's. */
typedef struct pf_routers pf_routers;

pf_routers *pf_routers_new(void);
/* Each helper ends with the last simulation that uses it. */
void pf_routers_free(pf_routers *routers);

/* One helper. In each call, NULL stands for this process's own SimGrid. */
typedef struct pf_router pf_router;

/* As pf_sg_load. The caller releases *out, after a failure too. */
char *pf_router_load(pf_router **out, pf_routers *routers, const char *xml,
                     const char *const *settings, unsigned *line);
void pf_router_release(pf_router *router);
void pf_router_list(const pf_router *router, void (*visit_host)(void *context, const char *name),
                    pf_sg_link_visitor visit_link, void *context);
/* As pf_sg_route. */
bool pf_router_route(pf_router *router, const char *source, const char *destination,
                     double *latency_s, pf_sg_link_visitor visit, void *context);
/* NULL, or why the helper could not be started or gave no answer. */
const char *pf_router_fault(const pf_router *router);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_routers, pf_routers_free)

#endif
