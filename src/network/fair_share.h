/* Weighted max-min fair rates, kept up to date as flows come and go. It knows nothing of time.
 *
 * Flows over the same resources form a bundle, which has one level: each of its flows runs at that
 * level times the bundle's weight, or at its own cap, whichever is less. A full resource has a
 * level too, and a bundle's is the least on its way. A resource is settled when it is not overfull,
 * and is full if it has a level. When all are, the rates are max-min fair.
 *
 * A change unsettles only the resources whose load it moves. Each of those finds its new level from
 * its fastest bundles alone, which may unsettle others. This ends, and is exact: no level is ever
 * below the lowest true one, so that resource settles for good, and then the next. */
#ifndef PF_NETWORK_FAIR_SHARE_H
#define PF_NETWORK_FAIR_SHARE_H

#include "network/cap_tree.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct pf_share pf_share;
typedef struct pf_share_resource pf_share_resource;
typedef struct pf_bundle pf_bundle;

/* Frees its resources and bundles with it. */
pf_share *pf_share_new(void);
void pf_share_free(pf_share *share);

/* `capacity` is positive and finite. Unless it is `shared`, each flow may have all of it. */
pf_share_resource *pf_share_add_resource(pf_share *share, double capacity, bool shared,
                                         void *owner);
void pf_share_set_capacity(pf_share *share, pf_share_resource *resource, double capacity);
pf_bundle *pf_share_add_bundle(pf_share *share, pf_share_resource *const *resources, size_t count,
                               void *owner);

/* All are positive. A new bundle has PF_PLAIN_SHAPE. */
typedef struct pf_bundle_shape {
    double weight;    /* of each flow */
    double pace;      /* multiplies each flow's cap */
    double most_rate; /* of each flow, whatever its cap and the pace; perhaps infinite */
} pf_bundle_shape;

#define PF_PLAIN_SHAPE ((pf_bundle_shape){1, 1, INFINITY})

void pf_share_reshape(pf_share *share, pf_bundle *bundle, pf_bundle_shape shape);

/* flow->cap is positive, perhaps infinite. */
void pf_share_add_flow(pf_share *share, pf_bundle *bundle, pf_cap_node *flow);
void pf_share_remove_flow(pf_share *share, pf_bundle *bundle, const pf_cap_node *flow);

/* The owner of the resource that decides the bundle's level; NULL if its caps do. */
void *pf_share_limiter(const pf_bundle *bundle);

bool pf_share_is_full(const pf_share_resource *resource);

/* Gets a bundle's finite caps, and the rate of its fastest flow. */
typedef void (*pf_share_listener)(void *context, void *owner, pf_cap_node *caps, double rate);

/* Tells `listener` of every bundle that has flows, and whose level or flows may have changed. */
void pf_share_solve(pf_share *share, pf_share_listener listener, void *context);

#endif
