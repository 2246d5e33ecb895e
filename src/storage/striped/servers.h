/* The service times of an object store (Costa and others, 2016).
 *
 *   read:  manager ─▶ every member of the stripe at once
 *   write: manager ─▶ every member, which passes its part on to the replicas ─▶ manager
 *
 * The manager and each member's server take one request at a time. */
#ifndef PF_STORAGE_STRIPED_SERVERS_H
#define PF_STORAGE_STRIPED_SERVERS_H

#include "storage/striped/layout.h"

typedef struct pf_service_times {
    double manager_s;
    double request_s; /* of a server, for each block */
    double rates[2];  /* by direction */
    double in_flight; /* requests that a client has open at each server */
} pf_service_times;

typedef struct pf_servers {
    pf_service_times times;
    double block_bytes;
    double way_s;        /* between a client and the manager */
    bool follows_blocks; /* or else one flow stands for all of a part's blocks */
    /* Zero at first: */
    double manager_free_s, manager_work_s;
    GHashTable *by_member;
} pf_servers;

typedef struct pf_server {
    pf_storage *member;
    pf_storage *outlet; /* from which it passes parts on */
    pf_resource *queue; /* which its reads and writes share, as flows */
    double free_s, work_s;
} pf_server;

/* `member` limits nothing so far. */
pf_server *pf_servers_add(pf_servers *servers, pf_storage *member, pf_storage *outlet);
pf_server *pf_server_of(const pf_servers *servers, const pf_storage *member);
void pf_servers_clear(pf_servers *servers);
/* Returns when the answer is back. */
double pf_servers_ask_manager(pf_servers *servers, double asked_s);

/* When some bytes start to move, and how fast they may. */
typedef struct pf_booking {
    double start_s, rate_cap;
} pf_booking;

/* Books a server for one block or a whole part, from `from_s` on. The last two are of its route. */
pf_booking pf_server_book(const pf_servers *servers, pf_server *server, pf_direction direction,
                          pf_stripe_part piece, double from_s, double link_rate, double latency_s);

#endif
