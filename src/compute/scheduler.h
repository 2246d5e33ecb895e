/* Where a job runs. A policy is one file in schedulers/, and one registry row. */
#ifndef PF_COMPUTE_SCHEDULER_H
#define PF_COMPUTE_SCHEDULER_H

#include "compute/job.h"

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
