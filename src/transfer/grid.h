/* The parts of a simulation that hold and move data. The services above them are not here, so
 * each is handed those that it needs. */
#ifndef PF_TRANSFER_GRID_H
#define PF_TRANSFER_GRID_H

#include "transfer/manager.h"

typedef struct pf_sources pf_sources;

typedef struct pf_grid {
    pf_engine *engine;
    pf_platform *platform;
    pf_network *network;
    pf_catalog *catalog;
    pf_storages *storages;
    pf_manager *manager;
    pf_sources *sources; /* chooses among replicas */
    pf_billing *billing;
    pf_recorder *recorder;
    GPtrArray *predictors; /* the trained models in use */
    uint64_t seed;
    double duration_s; /* infinite if the scenario gives none */
} pf_grid;

#endif
