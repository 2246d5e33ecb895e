/* The scenario's "fitted": how far a calibration can be trusted. */
#ifndef PF_SIMULATION_FITTED_FITTED_H
#define PF_SIMULATION_FITTED_FITTED_H

#include "base/options/option.h"

enum { PF_FITTED_VERSION = 1 };

typedef struct pf_fitted_range {
    pf_setting key, low, high;
} pf_fitted_range;

/* Of an element or a link. A rate is NAN where its limit is known. */
typedef struct pf_fitted_peak {
    pf_setting rse, link;
    double rates[2]; /* an element's, by direction */
    double link_rate;
} pf_fitted_peak;

typedef struct pf_fitted {
    int64_t version;
    int64_t rows;
    double blind_error;
    double drift;
    pf_sections ranges;
    double interval_s;
    pf_sections peaks;
} pf_fitted;

extern const pf_table pf_fitted_table;

#endif
