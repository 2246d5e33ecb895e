/* Flows as SimGrid's activities: a communication over the platform's own links, and an operation
 * on each disk that it passes. Other S4U actors compete with them, and plug-ins see them. */
#ifndef PF_ENGINE_SIMGRID_TRAFFIC_H
#define PF_ENGINE_SIMGRID_TRAFFIC_H

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

/* A link, or one direction of a disk. It lasts as long as SimGrid. */
typedef struct pf_sg_resource pf_sg_resource;

/* The platform's link of that name. If there is none, or `name` is NULL, one of petaflow's own. */
pf_sg_resource *pf_sg_link(const char *name);
/* The host's disk of that name, which is added if it has none. */
pf_sg_resource *pf_sg_disk(const char *host, const char *name, bool is_written);
/* Then call pf_sg_comm_set_terms for the flows that pass it. */
void pf_sg_resource_set(pf_sg_resource *resource, double bandwidth, double latency_s);
/* Turns a link on or off. Off, it fails the communications of other actors. */
void pf_sg_resource_switch(pf_sg_resource *resource, bool is_on);

/* What the flows of one path pass. It too lasts as long as SimGrid. */
typedef struct pf_sg_channel pf_sg_channel;

/* Both arrays hold pf_sg_resource *. `back` is loaded by acknowledgements. */
pf_sg_channel *pf_sg_channel_new(const GPtrArray *forward, const GPtrArray *back);

/* In place of those that SimGrid would derive from the route. It waits out no latency either. */
typedef struct pf_sg_terms {
    double weight; /* shares are in inverse proportion to it */
    double bound;  /* of its share, before SimGrid's bandwidth factor; perhaps infinite */
} pf_sg_terms;

/* Any would do but 1, which marks a communication that has not been given it. */
#define PF_SG_EVEN_WEIGHT 0.5
/* Gives that weight to the communications of other actors too. */
void pf_sg_share_evenly(void);

typedef struct pf_sg_comm pf_sg_comm;

/* `ended` is called from an actor of the communication's own. `terms` is NULL under ns-3. */
pf_sg_comm *pf_sg_comm_start(pf_sg_channel *channel, double bytes, const pf_sg_terms *terms,
                             void (*ended)(void *context), void *context);
void pf_sg_comm_set_terms(pf_sg_comm *comm, const pf_sg_terms *terms);
double pf_sg_comm_remaining(const pf_sg_comm *comm);
/* Cancels it if it has not ended. */
void pf_sg_comm_free(pf_sg_comm *comm);

G_END_DECLS

#endif
