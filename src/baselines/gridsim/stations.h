/* The queues that both GridSim models send their items through.
 *
 *   ─▶ PORT ──after a transmission time──▶ LINE ──after the latency──▶ next link's PORT
 *
 * GridSim's oddities here: a line serves both directions and passes one item a latency, and a port
 * that has a queue waits for the time of the item that it has just released. */
#ifndef PF_BASELINES_GRIDSIM_STATIONS_H
#define PF_BASELINES_GRIDSIM_STATIONS_H

#include "base/containers/heap.h"
#include "network/wiring.h"

typedef struct pf_stations pf_stations;

typedef enum pf_station_kind {
    PF_STATION_LINE,
    PF_STATION_PORT,
    PF_STATION_EAGER_PORT /* an item that finds it empty does not wait */
} pf_station_kind;

typedef struct pf_station {
    pf_station_kind kind;
    pf_resource *resource;
    pf_heap waiting;
    struct pf_batch *newest; /* while it waits */
    pf_heap_node timer;
    double released_stamp;
} pf_station;

/* Whose items they are. Embed it first in a record from g_new. */
typedef struct pf_sender {
    unsigned holds; /* one for its owner, and one for each batch */
    bool is_gone;
} pf_sender;

typedef struct pf_item {
    pf_sender *sender;
    double bytes;
    unsigned stage; /* the sender's own */
} pf_item;

pf_stations *pf_stations_new(void);
void pf_stations_free(pf_stations *stations);
/* The one station of that kind for the resource and the end that it is entered by. */
pf_station *pf_stations_find(pf_stations *stations, pf_resource *resource, pf_station_kind kind,
                             unsigned entry);

/* Queues `count` such items. The lowest `stamp` leaves first, and among equals the earliest. */
void pf_stations_enter(pf_stations *stations, pf_station *station, pf_item item, uint64_t count,
                       double stamp, double now_s);
double pf_stations_next_s(const pf_stations *stations);
/* Fires the earliest timer. False if it found only items of senders that are gone. */
bool pf_stations_release(pf_stations *stations, pf_item *out, double now_s);
/* The records that all queues hold. */
size_t pf_stations_batches(const pf_stations *stations);

/* Its items vanish, and the record is freed after the last. */
void pf_sender_leave(pf_sender *sender);

#endif
