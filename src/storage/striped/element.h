/* The storage type "striped". Transfers reach its members through transfer/doors.c. */
#ifndef PF_STORAGE_STRIPED_ELEMENT_H
#define PF_STORAGE_STRIPED_ELEMENT_H

#include "storage/storage.h"

typedef struct pf_striped_config {
    pf_settings members;
    double block_bytes;
    int64_t width; /* 0 for all members */
    int64_t replicas;
    double overhead_s;
} pf_striped_config;

extern const pf_storage_type pf_striped_storage;

#endif
