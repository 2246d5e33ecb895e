/* Calibrations for workflows, as the JSON of their file. */
#ifndef PF_STUDY_CALIBRATE_WORKFLOW_FIT_H
#define PF_STUDY_CALIBRATE_WORKFLOW_FIT_H

#include "compute/workflow/setup.h"

/* A workflow, and how long it really took. */
typedef struct pf_execution {
    char *path;
    pf_graph *graph;
    GArray *cores;
    double makespan_s;
} pf_execution;

/* NULL on failure. */
pf_execution *pf_execution_read(const char *path, double size_unit, pf_error *err);
void pf_execution_free(void *execution);

cJSON *pf_calibration_new(void);
/* Fits each application under each workflow system, each application, and all together. With
 * `only_for`, just the first of those that holds for that graph. */
void pf_calibration_fit(cJSON *calibration, const GPtrArray *executions, const pf_graph *only_for);
/* Adds speeds and service times from a table of operation, size and time. */
int pf_calibration_seed(cJSON *calibration, const char *path, pf_error *err);

#endif
