/* Compute sites: slots that run jobs, next to a storage element. */
#ifndef PF_COMPUTE_SITE_H
#define PF_COMPUTE_SITE_H

#include "base/watchers.h"
#include "storage/availability.h"
#include "storage/cloud/billing.h"
#include "transfer/sources/chooser.h"
#include "transfer/striping.h"

typedef struct pf_staging pf_staging;
typedef struct pf_compute pf_compute;

typedef struct pf_site_config {
    pf_setting name;
    pf_setting rse;
    pf_setting host;
    int64_t slots;
    double speed;
    int64_t max_queue;
    pf_section staging;
    pf_section source_selection;
    double lookup_s;
    pf_setting output;
    pf_setting region;
} pf_site_config;

/* An item of the scenario's "sites". */
extern const pf_table pf_site_table;

typedef struct pf_site_tally {
    double done, served, failed, unfinished, read_bytes, time_s, wait_s;
    double reads, remote_reads, copies, busy_slot_s, slot_s;
} pf_site_tally;

typedef struct pf_site {
    const pf_grid *grid;
    pf_compute *compute;
    const pf_site_config *config;
    pf_storage *storage;   /* or NULL */
    pf_storage *workers;   /* NULL on a node without a host, whose jobs only compute */
    pf_striping *striping; /* of a node's cluster, or NULL */
    guint number;          /* of a node, in its cluster */
    pf_pair *to_output;    /* NULL if it has nowhere to write */
    pf_chooser *chooser;   /* of the replicas that its jobs read */
    const pf_staging *staging;
    void *staging_state;
    pf_meter *meter; /* NULL outside the cloud */

    GQueue waiting; /* jobs, for their inputs */
    GQueue queued;
    GQueue running;
    bool is_starting_jobs;
    bool has_news;    /* of its host's outages */
    bool has_crashed; /* since its jobs were last looked at */
    pf_vigil vigil;
    bool is_node; /* of a cluster, whose owner alone sends it jobs */
    int64_t busy_slots;
    int64_t peak_slots;
    unsigned computing; /* jobs that neither read nor write now */
    double computing_s; /* in which there was one */
    double accounted_s;
    pf_holdup by_slots;
    pf_holdup by_outage;
    pf_holdup by_space;  /* of its disk, which its staging keeps */
    pf_occasions missed; /* so far */
    pf_site_tally tally;
    double sampled_done;
} pf_site;

typedef struct pf_job_failure {
    const char *reason;
    int64_t count;
} pf_job_failure;

struct pf_compute {
    const pf_grid *grid;
    GPtrArray *sites;
    pf_actor *actor;
    GQueue troubled;  /* sites that have news */
    pf_heap alarms;   /* jobs that compute */
    GArray *watchers; /* told when a job has left a queue */
    int64_t submitted;
    GHashTable *copies;       /* that replication on access is making, by element and file */
    GHashTable *file_indices; /* by serial */
    GArray *failures;         /* pf_job_failure, in order of first use */
};

pf_compute *pf_compute_new(const pf_grid *grid);
void pf_compute_free(pf_compute *compute);
/* `config` outlives the run. One without a staging is a cluster's node. The site's `workers` are
 * NULL on failure. */
pf_site *pf_compute_add(pf_compute *compute, const pf_site_config *config, const char *where,
                        pf_error *err);
/* NULL if there is none. */
pf_site *pf_compute_find(const pf_compute *compute, const char *name);

static inline bool pf_site_is_down(const pf_site *site)
{
    return site->workers && pf_storage_is_down(site->workers);
}

/* Its jobs that have no slot yet. */
static inline int64_t pf_site_backlog(const pf_site *site)
{
    return (int64_t)site->waiting.length + site->queued.length;
}

/* Adds the time of its slots up to now. Call it before their use changes. */
void pf_site_account(pf_site *site);

/* Files of near indices have like contents. Unless it is set, a file's index is its serial. */
void pf_compute_set_file_index(pf_compute *compute, pf_id file, uint32_t index);
uint32_t pf_compute_file_index(const pf_compute *compute, pf_id file);

#endif
