/* A CSV of time and load: the share that is taken from each time on. */
#ifndef PF_FORMATS_TABLES_LOAD_SERIES_H
#define PF_FORMATS_TABLES_LOAD_SERIES_H

#include "base/error.h"

typedef struct pf_load_step {
    double time_s, load;
} pf_load_step;

/* pf_load_step, by time. NULL on failure. */
GArray *pf_load_series_read(const char *path, pf_error *err);

#endif
