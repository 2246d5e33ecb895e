/* All that petaflow asks of SimGrid, in C. No exception or abort crosses this line.
 * SimGrid allows one simulation a process, so there is no object to pass. */
#ifndef PF_ENGINE_SIMGRID_SIMGRID_H
#define PF_ENGINE_SIMGRID_SIMGRID_H

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

const char *pf_sg_version(void);

/* Starts SimGrid with `settings` ("key:value", ending with NULL) and loads the platform.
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

/* An S4U actor that runs only when let through. It starts by waiting. */
typedef struct pf_sg_actor pf_sg_actor;

pf_sg_actor *pf_sg_actor_new(const char *name, void (*body)(void *context), void *context);
void pf_sg_actor_free(pf_sg_actor *actor);
void pf_sg_actor_wait(pf_sg_actor *self);
void pf_sg_actor_let_through(pf_sg_actor *actor);
/* Lets the other actors that are ready at this instant run. */
void pf_sg_yield(void);

double pf_sg_clock(void);
/* Sets the one alarm, in place of any earlier one. It rings outside every actor. */
void pf_sg_alarm(double time_s, void (*ring)(void *context), void *context);
/* Returns NULL when every actor has returned, or else why ns-3 gave up, which the caller frees. */
char *pf_sg_run(void);

/* For SimGrid's own solver. Its communications know only the links between two hosts, so each
 * path gets a channel: two private hosts, joined by one private link for every resource of the
 * path. That way a disk is shared like a link, and a failing host takes no actor with it. */
typedef struct pf_sg_link pf_sg_link;
typedef struct pf_sg_channel pf_sg_channel;
typedef struct pf_sg_comm pf_sg_comm;

pf_sg_link *pf_sg_link_new(const pf_sg_link_facts *facts);
void pf_sg_link_update(pf_sg_link *link, const pf_sg_link_facts *facts);
/* Both arrays hold pf_sg_link *, one at least. */
pf_sg_channel *pf_sg_channel_new(const GPtrArray *forward, const GPtrArray *back);
void pf_sg_channel_free(pf_sg_channel *channel);
/* `ended` is called from an actor of the communication's own. `rate_cap` may be infinite. */
pf_sg_comm *pf_sg_comm_start(pf_sg_channel *channel, double bytes, double rate_cap,
                             void (*ended)(void *context), void *context);
double pf_sg_comm_remaining(const pf_sg_comm *comm);
/* Cancels it if it has not ended. Call from an actor. */
void pf_sg_comm_free(pf_sg_comm *comm);

/* For ns-3, which routes by itself over cables between nodes. */
typedef struct pf_sg_node pf_sg_node;

/* False if ns-3 does not take it. */
bool pf_sg_set_socket_buffers(double bytes);
pf_sg_node *pf_sg_node_new(void);
void pf_sg_cable(pf_sg_node *one, pf_sg_node *other, const pf_sg_link_facts *facts);
/* Call after the last cable. */
void pf_sg_route_cables(void);
pf_sg_channel *pf_sg_channel_between(pf_sg_node *source, pf_sg_node *destination);

G_END_DECLS

#endif
