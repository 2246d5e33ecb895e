/* Where a job runs. A policy is one file in schedulers/, and one registry row. */
#ifndef PF_COMPUTE_SCHEDULER_H
#define PF_COMPUTE_SCHEDULER_H

#include "compute/job.h"

/* The kind. */
extern const pf_table pf_job_scheduler_table;

typedef struct pf_job_choice {
    void *state; /* the policy's own */
    const pf_job_request *job;
    pf_site *const *sites; /* those that have room for it: one at least */
    guint count;
    pf_random *random;
} pf_job_choice;

typedef struct pf_job_scheduler {
    pf_table table;
    /* Makes the state of one workload that uses it. If NULL, its options stand for the state, and
     * `close` is NULL too. */
    void *(*open)(const void *options);
    void (*close)(void *state);
    /* It has one of these two. The job goes to any site of the least cost, */
    double (*cost)(const pf_job_choice *choice, const pf_site *site);
    /* or to the one at this index. */
    guint (*pick)(const pf_job_choice *choice);
    bool needs_replicas; /* it goes by a job's `inputs`, which a workflow's tasks lack */
} pf_job_scheduler;

/* Its slots, less those in use and one for each job that waits there. */
static inline int64_t pf_site_free_slots(const pf_site *site)
{
    return site->config->slots - site->busy_slots - pf_site_backlog(site);
}

/* A workflow's, unless it names another. */
extern const pf_job_scheduler pf_most_free_scheduler, pf_locality_scheduler;

#endif
