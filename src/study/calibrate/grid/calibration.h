/* From logs to a scenario whose transfers take as long as theirs. docs/calibration.md has the
 * method. */
#ifndef PF_STUDY_CALIBRATE_GRID_CALIBRATION_H
#define PF_STUDY_CALIBRATE_GRID_CALIBRATION_H

#include "estimate/score.h"
#include "estimate/timing/model.h"
#include "formats/draft.h"

typedef struct pf_calibration_request {
    const char *const *logs;        /* ends with NULL */
    const pf_log_config *config;    /* may be NULL */
    const char *platform;           /* NULL to derive one */
    const char *const *assignments; /* what the user knows; ends with NULL, or is NULL */
    const char *output;             /* where the scenario will go */
    pf_registry *registry;
    /* Gets the share of the work that is done, and returns false to interrupt it. May be NULL. */
    bool (*progress)(void *context, double share);
    void *context;
} pf_calibration_request;

typedef struct pf_calibration {
    pf_draft *draft;      /* its `assumed` has all that the logs could not determine */
    cJSON *fitted;        /* the scenario's section of that name */
    pf_model *correction; /* NULL if too few rows are single files */
    GPtrArray *labels;    /* for a person, in the order of that section's ranges */
    cJSON *values;        /* by key, likewise */
    size_t rows, endpoints;
    const char *method; /* in words */
    /* On the last part of the logs, with only the rest known: */
    pf_score blind, naive;
    bool has_queued; /* its rows waited for slots */
} pf_calibration;

/* The same inputs give the same result. The caller clears it, after a failure too. */
int pf_calibrate(pf_calibration *out, const pf_calibration_request *request, pf_error *err);
/* The scenario, and beside it its correction and any derived platform. */
int pf_calibration_write(const pf_calibration *calibration, const char *output, pf_error *err);
void pf_calibration_clear(pf_calibration *calibration);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_calibration, pf_calibration_clear)

#endif
