/* The manager's state. Private to transfer/. */
#ifndef PF_TRANSFER_PAIR_H
#define PF_TRANSFER_PAIR_H

#include "transfer/manager.h"

struct pf_pair {
    pf_manager *manager;
    pf_storage *source;
    pf_storage *destination;
    pf_path *path;
    int64_t slots;
    GQueue queue;
    GQueue active;
    int64_t queued; /* files, which a batch holds many of */
    bool is_due;    /* in the manager's `due` */
};

typedef struct pf_storage_tally {
    int64_t queued;
    int64_t outcomes[PF_OUTCOMES];
} pf_storage_tally;

struct pf_manager {
    pf_manager_context context;
    const pf_section *config;
    pf_actor *actor;
    GHashTable *pairs_by_ends; /* NULL stands for a pair without a route */
    GPtrArray *pairs;
    GQueue due;      /* pairs that may be able to start something */
    GQueue unqueued; /* transfers that start at the next step */
    GArray *tallies; /* pf_storage_tally, by the id of the destination */

    int64_t submitted;
    int64_t outcomes[PF_OUTCOMES];
    long double bytes; /* its 64 bits keep the sum exact past 9 PB */
    double duration_sum_s;
    double wait_sum_s;
    double last_end_s;
};

int64_t pf_pair_slots(const pf_section *config, const char *source, const char *destination);

/* Takes the first file off a batch, as a transfer of its own. */
pf_transfer pf_batch_split(pf_transfer *batch);
/* `reason` may be NULL. */
void pf_transfer_record_as(const pf_transfer *transfer, const char *state, double ended_s,
                           const char *reason);
const char *pf_outcome_reason(pf_outcome outcome);

static inline pf_storage_tally *pf_tally_of(const pf_manager *manager, const pf_storage *storage)
{
    return &g_array_index(manager->tallies, pf_storage_tally, storage->rse->id);
}

#endif
