/* Something that flows pass through: a link, one direction of a disk, or a host. */
#ifndef PF_ENGINE_RESOURCE_H
#define PF_ENGINE_RESOURCE_H

#include "base/holdup.h"

#include <glib.h>
#include <stdbool.h>

typedef enum pf_resource_kind {
    PF_RESOURCE_LINK,
    PF_RESOURCE_HOST,
    PF_RESOURCE_STORAGE
} pf_resource_kind;

/* Read it freely; change it only through network.h. */
typedef struct pf_resource {
    char *name;
    const char *role; /* of a direction of a disk: "reads" or "writes"; else NULL */
    pf_resource_kind kind;
    double capacity;      /* bytes a second: positive, perhaps infinite */
    double full_capacity; /* before background traffic; 0 until that or a profile changes it */
    double background;    /* the share of that which other traffic takes */
    double latency_s;
    double mtu_bytes;                        /* 0 if the platform gives none */
    bool has_set_bandwidth, has_set_latency; /* by the scenario, in place of any profile */
    bool shared;                             /* if not, each flow may have the whole capacity */

    /* Only a storage element's ports have these. Each is 0 where it does not apply. */
    double window_bytes; /* of each TCP stream that it receives */
    double lone_rate;    /* the usual cap of a flow that has it to itself */
    double slowdown;     /* with n flows, that cap is divided by n to this power */
    unsigned paced_for;  /* the n that its paths' paces go by */

    double failure_chance; /* of each transfer through it; the scenario sets it */
    unsigned blocks;       /* reasons for which nothing passes now */
    bool blocked_forever;  /* one of them will never be lifted */
    unsigned flows;
    double moved_bytes; /* by the last pf_network_account */

    pf_holdup crowding; /* of the flows whose rate it decides */
    pf_holdup outage;   /* of those that it stalls */

    GPtrArray *paths;
    GArray *watchers; /* NULL while there are none */
    void *model_state;
} pf_resource;

pf_resource *pf_resource_new(const char *name, pf_resource_kind kind, double capacity);
/* One direction of a disk. */
pf_resource *pf_resource_new_port(const char *name, bool is_written, double capacity);
void pf_resource_free(void *resource);

static inline bool pf_resource_is_down(const pf_resource *resource)
{
    return resource->blocks > 0;
}

static inline bool pf_resource_is_down_for_ever(const pf_resource *resource)
{
    return resource->blocked_forever;
}

/* `changed` is called when it goes down, comes back, or turns out to be down for ever, whether by a
 * fault or by a profile. Its flows have stalled or resumed by then. */
void pf_resource_watch(pf_resource *resource, void (*changed)(void *context), void *context);

/* What one more flow would get if all got alike; 0 while it is blocked. */
static inline double pf_resource_equal_share(const pf_resource *resource)
{
    return resource->blocks ? 0 : resource->capacity / (resource->shared ? resource->flows + 1 : 1);
}

/* "link", "host" or "storage". */
const char *pf_resource_noun(const pf_resource *resource);

#endif
