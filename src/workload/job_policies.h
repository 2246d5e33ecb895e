/* What a job reads, and where it runs. A policy is one file in inputs/ or schedulers/, and one row
 * in job_kinds.c or jobs.c. */
#ifndef PF_WORKLOAD_JOB_POLICIES_H
#define PF_WORKLOAD_JOB_POLICIES_H

#include "daemons/compute/staging.h"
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

extern const pf_input_choice pf_file_inputs, pf_dataset_inputs, pf_listed_inputs;

typedef struct pf_bid {
    double cost;
    double tie; /* the site ties with the best so far if this equals that one's cost */
} pf_bid;

static inline pf_bid pf_plain_bid(double cost)
{
    return (pf_bid){cost, cost};
}

typedef struct pf_job_scheduler {
    pf_table table;
    /* The job goes to the site of the lowest; a tie is broken at random. */
    pf_bid (*bid)(const void *options, const pf_site *site, const GArray *inputs);
} pf_job_scheduler;

extern const pf_job_scheduler pf_random_job_scheduler, pf_shortest_queue_scheduler,
    pf_access_cost_scheduler, pf_queue_access_cost_scheduler;

#endif
