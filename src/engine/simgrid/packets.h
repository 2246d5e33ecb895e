/* For ns-3, which routes by itself over cables between nodes. */
#ifndef PF_ENGINE_SIMGRID_PACKETS_H
#define PF_ENGINE_SIMGRID_PACKETS_H

#include "engine/simgrid/simgrid.h"
#include "engine/simgrid/traffic.h"

G_BEGIN_DECLS

typedef struct pf_sg_node pf_sg_node;

/* SimGrid can be built without it. */
bool pf_sg_has_ns3(void);
/* False if ns-3 does not take it. */
bool pf_sg_set_socket_buffers(double bytes);
pf_sg_node *pf_sg_node_new(void);
void pf_sg_cable(pf_sg_node *one, pf_sg_node *other, double bandwidth, double latency_s);
/* Call after the last cable. */
void pf_sg_route_cables(void);
pf_sg_channel *pf_sg_channel_between(pf_sg_node *source, pf_sg_node *destination);

G_END_DECLS

#endif
