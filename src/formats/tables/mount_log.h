/* A tape library's log: when each cartridge was mounted, and for how long. */
#ifndef PF_FORMATS_TABLES_MOUNT_LOG_H
#define PF_FORMATS_TABLES_MOUNT_LOG_H

#include "base/containers/names.h"
#include "base/error.h"
#include "base/values/timestamp.h"

typedef struct pf_logged_mount {
    pf_timestamp time;
    double duration_s;
    pf_id cartridge;
} pf_logged_mount;

/* Reads a CSV with time, cartridge and duration_s into `mounts`, in order of time. */
int pf_mount_log_read(GArray *mounts, pf_names *cartridges, const char *path, pf_error *err);

#endif
