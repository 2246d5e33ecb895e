/* Transfers' claims on the buffers of tape. Private to transfer/. */
#ifndef PF_TRANSFER_STAGING_H
#define PF_TRANSFER_STAGING_H

#include "transfer/fts.h"

/* Brings the files of one source online, or under FTS those of one endpoint. */
struct pf_stager {
    pf_manager *manager;
    const pf_storage *source;         /* that stands for it */
    const pf_fts_staging_config *fts; /* or NULL */
    pf_actor *actor;
    GQueue waiting;  /* the source has not heard of them */
    int64_t unasked; /* their files, which a batch holds many of */
    GQueue asked;
    int64_t most_files;
    int64_t open_requests;
    double last_pass_s;
};

pf_stager *pf_stager_for(pf_manager *manager, const pf_storage *source);
/* Frees its transfers, which must go before their pairs. */
void pf_stager_clear(pf_stager *stager);

/* The transfer is in no list. It is queued when its file is online. */
void pf_stager_take(pf_transfer *transfer);
void pf_stager_count(const pf_transfer *transfer, int64_t change);
/* The deadline of a staging transfer has come. */
void pf_stager_poll(pf_transfer *transfer);
double pf_transfer_queued_since(const pf_transfer *transfer);

/* An active transfer begins when its destination has room. */
void pf_claim_room(pf_transfer *transfer);
/* False if its file was staged, and is gone again. */
bool pf_claims_hold(pf_transfer *transfer);
void pf_claims_release(pf_transfer *transfer, bool has_arrived);

#endif
