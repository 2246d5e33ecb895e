/* The manager as FTS: a scheduling pass every few seconds, limits on links, storage and the server,
 * shares, timeouts and retries. Private to transfer/. */
#ifndef PF_TRANSFER_FTS_FTS_H
#define PF_TRANSFER_FTS_FTS_H

#include "transfer/fts/optimizer.h"
#include "transfer/pair.h"

typedef struct pf_fts_storage_config {
    pf_setting rse;
    int64_t slots[2];      /* by direction; 0 for the general limit */
    double throughputs[2]; /* NAN for none */
    int64_t staging_files; /* 0 for the general limit */
} pf_fts_storage_config;

typedef struct pf_fts_link_config {
    pf_pair_pattern pattern;
    int64_t min_active; /* each 0 for the general one */
    int64_t max_active;
    int64_t mode;
} pf_fts_link_config;

typedef struct pf_fts_staging_config {
    double interval_s;
    int64_t bulk;
    double bulk_wait_s;
    int64_t requests;
    int64_t files;
    double first_poll_s;
    double poll_s;
    double timeout_s; /* both NAN for that of whoever asks */
    double pin_s;
} pf_fts_staging_config;

typedef struct pf_fts_config {
    double interval_s;
    int64_t min_active;
    int64_t max_active;
    int64_t mode;
    pf_sections links;
    int64_t slots[2];
    pf_sections storages;
    int64_t processes;
    pf_attributes vo_shares;
    pf_attributes activity_shares;
    double timeout_s;
    double timeout_per_mib_s;
    double max_wait_s;
    int64_t retries;
    double retry_delay_s;
    pf_section optimizer;
    pf_section staging;
} pf_fts_config;

/* A link's totals since the start, at one time. */
typedef struct pf_link_totals {
    double time_s;
    double moved_bytes;
    double arrived;
    double failed; /* in ways that another attempt may mend */
    double retries;
    double arrived_bytes;
    double duration_sum_s;
} pf_link_totals;

struct pf_fts_link {
    pf_link_range range;
    int64_t storage_slots[2]; /* of its source and its destination */
    double storage_throughputs[2];
    pf_link_totals totals;
    GArray *history; /* pf_link_totals, back to the longest window */
    pf_link_reading reading;
    pf_link_decision decision;
    bool is_watched;
};

struct pf_fts {
    pf_manager *manager;
    const pf_fts_config *config;
    pf_random random;
    double next_pass_s; /* infinite until something changes */
    double last_pass_s;
    pf_actor *optimizer;
    GPtrArray *watched; /* channels that have had transfers since the optimizer last ran */
};

/* fts.c */
pf_fts *pf_fts_new(pf_manager *manager, const pf_fts_config *config);
void pf_fts_free(pf_fts *fts);
/* The limits of the endpoint, from the general ones and each entry that names an element of it. */
pf_fts_storage_config pf_fts_limits_of(const pf_fts *fts, const pf_storage *storage);
void pf_fts_add_link(pf_channel *channel);
void pf_fts_link_free(pf_fts_link *link);
void pf_fts_note_change(pf_channel *channel);
double pf_fts_timeout(const pf_fts *fts, int64_t bytes);
/* Counts the attempt. Returns how long to rest before the next, or NAN if there is none. */
double pf_fts_note_end(const pf_passage *passage, pf_outcome outcome);

static inline double pf_fts_next_pass(const pf_fts *fts)
{
    return fts->next_pass_s;
}

/* schedule.c */
void pf_fts_schedule(pf_fts *fts);
/* Of the limit on an endpoint or the server that keeps the channel from starting more; or NULL. */
pf_holdup *pf_fts_limit_of(const pf_channel *channel);
/* watch.c: the optimizer's actor. */
double pf_fts_optimize(void *fts, double now_s);

#endif
