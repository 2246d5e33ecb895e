#ifndef PF_STORAGE_CLOUD_BUCKET_H
#define PF_STORAGE_CLOUD_BUCKET_H

#include "storage/storage.h"

extern const pf_storage_type pf_bucket_storage;

#endif
