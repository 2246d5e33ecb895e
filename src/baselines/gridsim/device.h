/* GridSim 5.2's disk and tape, as baselines. Their oddities: the transfer rate multiplies, so that
 * a faster device is slower; times shrink with the capacity; and no head position is kept. */
#ifndef PF_BASELINES_GRIDSIM_DEVICE_H
#define PF_BASELINES_GRIDSIM_DEVICE_H

#include "storage/storage.h"

typedef struct pf_gridsim_specs {
    double max_transfer_rate;
    double access_s; /* this and the next are for tape */
    double rewind_s;
} pf_gridsim_specs;

typedef struct pf_gridsim_device pf_gridsim_device;

pf_gridsim_device *pf_gridsim_device_new(const pf_gridsim_specs *specs, bool is_tape,
                                         double capacity_bytes);
void pf_gridsim_device_free(pf_gridsim_device *device);
/* How long the access takes. A file gets its place when it is first written or read. */
double pf_gridsim_device_use(pf_gridsim_device *device, const pf_access *access);

extern const pf_storage_type pf_gridsim_tape_storage;

#endif
