/* The life of a job.
 *
 *   dispatcher ─▶ WAITING ──inputs staged──▶ QUEUED ──slots──▶ RUNNING: reads, computes, writes
 */
#ifndef PF_COMPUTE_JOB_H
#define PF_COMPUTE_JOB_H

#include "compute/access_pattern.h"
#include "compute/site.h"
#include "engine/computation.h"
#include "formats/workflows/graph.h"

typedef enum pf_read_mode { PF_READ_ALL_FIRST, PF_READ_STREAMING, PF_READ_IN_TURN } pf_read_mode;

typedef struct pf_dispatcher pf_dispatcher;

/* What the jobs of one kind share. Times are at a site's speed of 1. */
typedef struct pf_job_terms {
    const char *workload; /* may be NULL */
    GPtrArray *sites;     /* where they may run */
    pf_read_mode mode;
    double per_file_s;
    double rate; /* at which it works through its inputs; perhaps infinite */
    bool keeps_outputs;
    bool is_one_kind;               /* its jobs read much the same files */
    pf_access_pattern *pattern;     /* NULL to read each input once, in order */
    const pf_distribution *outputs; /* NULL for none */
    const pf_distribution *output_size;
    pf_random *output_draws;
} pf_job_terms;

/* What a sender asks for. Each text and array may be NULL. */
typedef struct pf_job_request {
    const pf_job_terms *terms;
    const char *name;
    uint32_t slots;
    double duration_s;    /* beside what its inputs take */
    double ready_s;       /* it arrives no sooner, and its time counts from its arrival */
    const GArray *inputs; /* pf_id: a replica of each file */
    /* By direction, pf_file_use: files of its site's striped store, which it reads after its inputs
     * and writes before its outputs, one at a time. Without a store they take no time. */
    const GArray *uses[2];
    /* A task is a job with these: */
    pf_id id;                 /* by which its sender knows it, if it awaits anything */
    guint awaits;             /* how many other jobs or releases */
    const GArray *dependents; /* pf_id: the jobs that await it */
} pf_job_request;

typedef struct pf_job {
    pf_client client;
    pf_site *site;
    const pf_job_terms *terms;
    pf_dispatcher *dispatcher;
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
    const char *name;
    const GArray *uses[2], *dependents;
    pf_striped_work *using; /* or NULL */
    pf_heap_node alarm;
    pf_computation *computation; /* on its host's cores; or NULL */
    pf_passage *reading;         /* or NULL */
    GPtrArray *writing; /* its outputs' transfers, with NULL for those that ended; or NULL */
    pf_id source;       /* the replica that it reads, pinned */
    uint32_t remote_reads;
    uint32_t pending;  /* the staging policy's while it waits; outputs while it writes */
    uint32_t next;     /* counts its reads */
    uint32_t position; /* among its inputs, of the last read */
    uint32_t count;    /* of its inputs */
    uint32_t reads;    /* that it makes: of those, and of the store */
    uint32_t stored;   /* counts its writes to the store */
    uint32_t slots;
    bool is_looking_up; /* its next input */
    bool holds_inputs;  /* the staging policy has yet to let go of them */
    pf_id inputs[];     /* a replica of each file, pinned so that the file lasts */
} pf_job;

/* For the dispatcher, whose pf_job_submit is the way in. */
void pf_job_enter(pf_site *site, const pf_job_request *request, pf_dispatcher *dispatcher);

/* `uses` may be NULL. */
static inline guint pf_uses_count(const GArray *uses)
{
    return uses ? uses->len : 0;
}

static inline double pf_uses_bytes(const GArray *uses)
{
    double bytes = 0;
    for (guint i = 0; i < pf_uses_count(uses); i++)
        bytes += g_array_index(uses, pf_file_use, i).bytes;
    return bytes;
}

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

/* A job that has waited or computed for hours has left the processor's cache. This has it fetched.
 */
void pf_job_fetch_ahead(const pf_job *job);

/* For the sites. */
void pf_job_free(pf_job *job);
double pf_jobs_step(void *compute, double now_s);
void pf_job_record_as(const pf_job *job, const char *state, double ended_s);

#endif
