/* SimGrid's platform, in C. This folder is all that includes SimGrid, and no exception or abort
 * leaves it. SimGrid allows one simulation a process, so there is no object to pass. */
#ifndef PF_ENGINE_SIMGRID_SIMGRID_H
#define PF_ENGINE_SIMGRID_SIMGRID_H

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

const char *pf_sg_version(void);

/* Starts SimGrid if need be, applies `settings` ("key:value", then NULL) and loads the platform.
 * Returns NULL, or SimGrid's complaint, which the caller frees, with its line of `xml` or 0. */
char *pf_sg_load(const char *xml, const char *const *settings, unsigned *line);

typedef struct pf_sg_link_facts {
    const char *name;
    double bandwidth;
    double latency_s;
    bool shared; /* false for a fat pipe */
} pf_sg_link_facts;

typedef void (*pf_sg_link_visitor)(void *context, const pf_sg_link_facts *link);

void pf_sg_each_host(void (*visit)(void *context, const char *name), void *context);
void pf_sg_each_link(pf_sg_link_visitor visit, void *context);
/* Visits the route's links in order. Returns false if there is no route. */
bool pf_sg_route(const char *source, const char *destination, double *latency_s,
                 pf_sg_link_visitor visit, void *context);

G_END_DECLS

#endif
