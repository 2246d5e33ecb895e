/* The life of a job.
 *
 *   submit ─▶ WAITING ──inputs staged──▶ QUEUED ──slot──▶ RUNNING: reads, computes, writes ─▶ done
 */
#ifndef PF_COMPUTE_JOB_H
#define PF_COMPUTE_JOB_H

#include "compute/access_pattern.h"
#include "compute/site.h"

typedef enum pf_read_mode { PF_READ_ALL_FIRST, PF_READ_STREAMING, PF_READ_IN_TURN } pf_read_mode;

struct pf_job;

/* What the jobs of one kind share. Times are at a site's speed of 1. */
typedef struct pf_job_terms {
    const char *workload; /* may be NULL */
    pf_read_mode mode;
    double per_file_s;
    double rate; /* at which it works through its inputs; perhaps infinite */
    bool keeps_outputs;
    bool is_one_kind;           /* its jobs read much the same files */
    pf_access_pattern *pattern; /* NULL to read each input once, in order */
    const pf_distribution *outputs;
    const pf_distribution *output_size;
    pf_random *output_draws;
    /* For tasks: does all its reads, or all its writes, and then calls pf_job_resume. */
    void (*exchange)(void *context, struct pf_job *job, pf_direction direction);
    /* Called after each has ended. */
    void (*ended)(void *context, double submitted_s, bool is_done);
    void *context;
} pf_job_terms;

typedef struct pf_job {
    pf_client client;
    pf_site *site;
    const pf_job_terms *terms;
    GList member; /* of one of its site's lists */
                  /* The staging policy's: */
    GList place;
    union {
        struct pf_job *next_alike; /* while it waits */
        void *fetch;               /* while it runs */
    };
    int64_t id;
    double duration_s; /* beside what its inputs take */
    double submitted_s, queued_s, started_s;
    int64_t read_bytes;
    const char *failure;
    const char *task; /* its name, if it is one */
    uint32_t tag, task_reads, slots;
    pf_heap_node alarm;
    pf_passage *reading; /* or NULL */
    GPtrArray *writing;  /* its outputs' transfers, with NULL for those that ended; or NULL */
    pf_id source;        /* the replica that it reads, pinned */
    uint32_t remote_reads;
    uint32_t pending;  /* the staging policy's while it waits; outputs while it writes */
    uint32_t next;     /* counts its reads */
    uint32_t position; /* among its inputs, of the last read */
    uint32_t count;
    bool has_looked_up; /* its next input */
    bool holds_inputs;  /* the staging policy has yet to let go of them */
    pf_id inputs[];     /* a replica of each file, pinned so that the file lasts */
} pf_job;

/* `inputs` holds a replica of each file, in the order of reading. */
void pf_job_submit(pf_site *site, const pf_job_terms *terms, const GArray *inputs,
                   double duration_s, double submitted_s);

/* A job whose files are no replicas, and whose sender has seen to it that the site has room. */
typedef struct pf_task_terms {
    const char *name;
    uint32_t tag;
    uint32_t slots;
    double duration_s;
    double submitted_s;
} pf_task_terms;

void pf_job_submit_task(pf_site *site, const pf_job_terms *terms, const pf_task_terms *task);
void pf_job_count_read(pf_job *job, int64_t bytes);
void pf_job_resume(pf_job *job);

static inline pf_id pf_job_file(const pf_job *job, uint32_t index)
{
    return pf_replica_at(job->site->grid->catalog, job->inputs[index])->file;
}

/* For staging policies. `reason` lasts for ever. */
void pf_job_queue(pf_job *job);
/* The read counts as remote unless it is of the site's own element. */
void pf_job_read(pf_job *job, pf_id replica);
void pf_job_read_as(pf_job *job, pf_id replica, bool is_remote);
void pf_job_fail(pf_job *job, const char *reason);
/* The site's own replica, or else the nearest; PF_NONE if none can be read. */
pf_id pf_site_nearest(const pf_site *site, pf_id file);

/* A job that has waited or computed for hours has left the processor's cache. This has it fetched.
 */
void pf_job_fetch_ahead(const pf_job *job);

/* For the sites. */
void pf_job_free(pf_job *job);
/* Fails the jobs of a site whose host has gone down, or starts those that waited for it. */
void pf_site_follow_outage(pf_site *site);
double pf_jobs_step(void *compute, double now_s);
void pf_job_record_as(const pf_job *job, const char *state, double ended_s);

#endif
