/* How the platform's links join up. A SimGrid route only lists links, but a model of packets must
 * know from which end each is entered, and which ends meet. Both follow from all routes together:
 * what comes before a link on a route and what comes after it lie at its opposite ends. */
#ifndef PF_NETWORK_WIRING_H
#define PF_NETWORK_WIRING_H

#include "network/network.h"

typedef struct pf_wiring pf_wiring;

/* A link, or both directions of a split-duplex one. */
typedef struct pf_wire {
    const pf_resource *link;
    unsigned junctions[2]; /* at its ends, counted from 0 */
    bool is_hub;           /* routes cross it in ways that two ends cannot explain: a backbone */
} pf_wire;

typedef struct pf_hop {
    pf_resource *link;
    const pf_wire *wire; /* NULL for a link that only a host's route to itself uses */
    unsigned entry;      /* the end that it enters by: 0 or 1. A hub has only 0. */
} pf_hop;

pf_wiring *pf_wiring_new(pf_platform *platform);
void pf_wiring_free(pf_wiring *wiring);

const GPtrArray *pf_wiring_wires(const pf_wiring *wiring);
unsigned pf_wiring_junctions(const pf_wiring *wiring);
/* pf_hop, for each link of the path. The caller frees the array. */
GArray *pf_wiring_hops(pf_wiring *wiring, const pf_path *path);
/* For a model with a queue at each end of a link: notes it once if this path and an earlier one
 * cross a shared link in opposite directions. */
void pf_wiring_note_duplex(pf_wiring *wiring, const pf_path *path);

#endif
