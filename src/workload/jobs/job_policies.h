/* What a job reads. A policy is one file in inputs/, and one registry row. */
#ifndef PF_WORKLOAD_JOBS_JOB_POLICIES_H
#define PF_WORKLOAD_JOBS_JOB_POLICIES_H

#include "compute/staging.h"
#include "workload/workload.h"

#define PF_MOST_INPUTS 1e6

typedef struct pf_input_choice {
    pf_table table;
    void *(*open)(const pf_grid *grid, const void *options, pf_random random);
    void (*close)(void *state);
    /* Adds an available replica of each input. False if there is nothing to read. `site` is NULL
     * while the job could go to several. */
    bool (*choose)(void *state, const pf_site *site, GArray *inputs);
    /* After the run. May be NULL. */
    void (*report)(const void *state, const char *where, pf_error *err);
} pf_input_choice;

extern const pf_input_choice pf_listed_inputs;

#endif
