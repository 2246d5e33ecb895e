#ifndef PF_STORAGE_DISK_DISK_H
#define PF_STORAGE_DISK_DISK_H

#include "base/chance/distribution.h"
#include "storage/storage.h"

typedef struct pf_disk_config {
    double bandwidths[2]; /* by direction; NAN to take the platform's */
    pf_distribution stream_rate;
    pf_distribution own_stream_rates[2]; /* by direction; 0 to take the one above */
    double scalings[2];
    pf_setting disk;
    pf_learned_config learned;
    pf_setting like;
    double speedup;
    bool is_sink; /* it stands for machines, and keeps nothing on their disks */
} pf_disk_config;

extern const pf_storage_type pf_disk_storage;

#endif
