/* A workload's own requests to tape, which no transfer follows. */
#ifndef PF_WORKLOAD_TAPE_STAGES_H
#define PF_WORKLOAD_TAPE_STAGES_H

#include "workload/workload.h"

/* Start with the first two set. */
typedef struct pf_stages {
    pf_workload *workload;
    pf_storage *storage;
    GQueue open;
    int64_t lost; /* files, while they were asked for */
} pf_stages;

/* A ticket for the caller to hand in. `replica` is pinned, and is let go when its file is online;
 * or it is PF_NONE. */
pf_ticket *pf_stages_add(pf_stages *stages, pf_id replica, double pin_s);
void pf_stages_clear(pf_stages *stages);

#endif
