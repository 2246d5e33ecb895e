/* All that a grid offers its users. */
#ifndef PF_WORKLOAD_SERVICES_H
#define PF_WORKLOAD_SERVICES_H

#include "broker/broker.h"
#include "compute/site.h"
#include "rucio/daemons.h"

typedef struct pf_services {
    const pf_grid *grid;
    pf_daemons *rucio;
    pf_broker *broker; /* or NULL */
    pf_compute *compute;
    GPtrArray *workloads; /* pf_workload *, in the scenario's order */
} pf_services;

#endif
