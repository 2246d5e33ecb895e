/* The parts of one simulation. */
#ifndef PF_DAEMONS_GRID_H
#define PF_DAEMONS_GRID_H

#include "transfer/manager.h"

typedef struct pf_daemons pf_daemons;
typedef struct pf_compute pf_compute;
typedef struct pf_broker pf_broker;

typedef struct pf_grid {
    pf_engine *engine;
    pf_platform *platform;
    pf_network *network;
    pf_catalog *catalog;
    pf_storages *storages;
    pf_manager *manager;
    pf_daemons *daemons;
    pf_compute *compute;
    pf_broker *broker; /* or NULL */
    pf_billing *billing;
    pf_recorder *recorder;
    GPtrArray *timers; /* the trained models in use */
    uint64_t seed;
    double duration_s; /* infinite if the scenario gives none */
} pf_grid;

#endif
