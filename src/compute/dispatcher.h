/* Takes one sender's jobs to sites. They wait here, in one line, until a site has room.
 *
 *   dependencies met ─▶ delay ─▶ the dispatcher, one at a time ─▶ staging, one at a time ─▶ a site
 */
#ifndef PF_COMPUTE_DISPATCHER_H
#define PF_COMPUTE_DISPATCHER_H

#include "compute/scheduler.h"

typedef struct pf_delays {
    double task_delay_s;
    double dispatch_gap_s;
    double staging_rate; /* for the files of a job's `uses`; perhaps infinite */
} pf_delays;

#define PF_NO_DELAYS ((pf_delays){0, 0, INFINITY})

typedef struct pf_dispatch_terms {
    const pf_job_scheduler *scheduler;
    const void *options; /* the scheduler's */
    pf_random random;    /* likewise */
    pf_delays delays;
    bool goes_late; /* on a tie, as an actor may */
    /* Each of these may be NULL. */
    /* A job has come to the front of the line. This sets its `terms` at the latest. */
    void (*prepare)(void *context, pf_job_request *job);
    /* A site has room for it. This fills in the rest at the latest, or drops it with false. */
    bool (*describe)(void *context, pf_job_request *job);
    void (*ended)(void *context, const pf_job *job);
    void *context;
} pf_dispatch_terms;

pf_dispatcher *pf_dispatcher_new(pf_compute *compute, const pf_dispatch_terms *terms);
void pf_dispatcher_free(pf_dispatcher *dispatcher);

/* The one way in. It copies the request, for a batch of `count` jobs that waits as one record. The
 * request's arrays outlive its jobs, but for `inputs`, which only last until a site is chosen. */
void pf_job_submit(pf_dispatcher *dispatcher, const pf_job_request *request, int64_t count);
/* One of the things that the job awaits has come. */
void pf_dispatcher_release(pf_dispatcher *dispatcher, pf_id job);
/* Jobs that await nothing, and have no site yet. */
int64_t pf_dispatcher_backlog(const pf_dispatcher *dispatcher);

/* For job.c. */
void pf_dispatcher_note_end(pf_dispatcher *dispatcher, const pf_job *job);

#endif
