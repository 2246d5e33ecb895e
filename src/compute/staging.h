/* How a site's jobs get their inputs. A policy is one file in staging/, and one registry row. */
#ifndef PF_COMPUTE_STAGING_H
#define PF_COMPUTE_STAGING_H

#include "compute/job.h"

/* Each function may be NULL. */
struct pf_staging {
    pf_table table;
    bool needs_storage;
    const pf_source_policy *source_policy; /* unless the site names one; NULL for Rucio's */
    void *(*open)(pf_site *site, const void *options, pf_error *err);
    void (*close)(void *state);
    /* Queues or fails the waiting job, now or later. If NULL, it is queued at once. */
    void (*stage)(void *state, pf_job *job);
    /* Has the running job read the file, now or later. If NULL, it reads the nearest replica. */
    void (*fetch)(void *state, pf_job *job, pf_id file);
    /* The running job, which may be waiting for a fetch, is about to fail. */
    void (*abandon)(void *state, pf_job *job);
    /* A job has read the replica, wherever that is. */
    void (*has_read)(void *state, pf_id replica);
    /* The job has read all its inputs, or has ended. Called while it holds_inputs. */
    void (*release)(void *state, pf_job *job, bool has_ended);
    /* After the run. */
    void (*report)(const void *state, pf_error *err);
    /* Whether a job had better choose another file just now. */
    bool (*is_leaving)(const void *state, pf_id file);
};

extern const pf_staging pf_direct_staging, pf_carousel_staging;

#endif
