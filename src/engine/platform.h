/* The hosts, links, disks and routes of the loaded platform. */
#ifndef PF_ENGINE_PLATFORM_H
#define PF_ENGINE_PLATFORM_H

#include "engine/resource.h"
#include "engine/routes/routers.h"
#include "formats/platforms/file.h"

typedef struct pf_platform pf_platform;

typedef struct pf_disk {
    const char *name;
    pf_resource *read;
    pf_resource *write;
    double size_bytes; /* its property "size"; NAN if it has none */
} pf_disk;

typedef struct pf_host {
    const char *name;
    pf_resource *resource; /* limits nothing, but can be blocked */
    GPtrArray *disks;      /* pf_disk * */
    unsigned cores;        /* its attribute "core"; 0 if the platform does not give it */
    /* Only a node has these: */
    pf_resource *in, *out, *loopback;
    const struct pf_host *gateway; /* NULL if it reaches only other such nodes */
    bool reaches_all;
} pf_host;

typedef struct pf_node_network {
    double bandwidth; /* each way */
    double latency_s; /* to the switch */
    double loopback;  /* the bandwidth within a node */
    /* In place of a gateway: it is at the platform's hub, and meets each host at the link that all
     * routes to or from that host share, if there is one. */
    bool reaches_all;
} pf_node_network;

/* Loads `file`, which must outlive *out, into a helper's SimGrid. Without `routers` it takes this
 * process's, which works once. `settings` are "key:value", end with NULL, and win over the file's.
 */
int pf_platform_open(pf_platform **out, pf_routers *routers, const pf_platform_file *file,
                     const char *const *settings, pf_error *err);
/* Fails if the helper has gone, so that routes were taken to be missing. */
int pf_platform_check_routing(const pf_platform *platform, pf_error *err);
void pf_platform_free(pf_platform *platform);

const pf_platform_file *pf_platform_source(const pf_platform *platform);
/* pf_host * and pf_resource *, by name. A split-duplex link is two: NAME_UP and NAME_DOWN. */
const GPtrArray *pf_platform_hosts(const pf_platform *platform);
const GPtrArray *pf_platform_links(const pf_platform *platform);

/* A host that SimGrid does not know, on a switch at `gateway`. NULL if the name is taken. */
const pf_host *pf_platform_add_node(pf_platform *platform, const char *name, const pf_host *gateway,
                                    const pf_node_network *network);

/* NULL if there is none. */
const pf_host *pf_platform_find_host(const pf_platform *platform, const char *name);
/* NULL, with an error that suggests the nearest name, if there is none. */
const pf_host *pf_platform_require_host(const pf_platform *platform, const pf_setting *name,
                                        pf_error *err);
/* Appends the link, or both its directions, to `links`. Fails as above. */
int pf_platform_require_link(const pf_platform *platform, const pf_setting *name, GPtrArray *links,
                             pf_error *err);

/* Appends the route's links. `extra_latency_s` is what the route adds to theirs. False if there
 * is no route. */
bool pf_platform_route(pf_platform *platform, const pf_host *source, const pf_host *destination,
                       GPtrArray *links, double *extra_latency_s);

#endif
