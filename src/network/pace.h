/* Storage's diminishing returns: the more transfers an element has, the slower each is. */
#ifndef PF_NETWORK_PACE_H
#define PF_NETWORK_PACE_H

#include "engine/resource.h"

#include <math.h>

/* The cap that the slower end of a path now gives a usual flow, over what a lone flow would get. */
static inline double pf_pace_of(const GPtrArray *resources)
{
    double lone = INFINITY, crowded = INFINITY;
    for (guint i = 0; i < resources->len; i++) {
        const pf_resource *port = resources->pdata[i];
        if (port->lone_rate <= 0)
            continue;
        bool is_slowed = port->slowdown > 0 && port->paced_for > 1;
        lone = fmin(lone, port->lone_rate);
        crowded = fmin(crowded,
                       port->lone_rate * (is_slowed ? pow(port->paced_for, -port->slowdown) : 1));
    }
    return isinf(lone) ? 1 : crowded / lone;
}

#endif
