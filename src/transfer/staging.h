/* Transfers' claims on the buffers of tape. Private to transfer/. */
#ifndef PF_TRANSFER_STAGING_H
#define PF_TRANSFER_STAGING_H

#include "transfer/fts/fts.h"

enum { PF_FOR_BULK, PF_FOR_PASS, PF_FOR_FIRST_POLL, PF_FOR_POLL, PF_STAGER_WAITS };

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

    bool has_had_work;
    int64_t unseen;  /* files that are online, which FTS has yet to learn */
    double active_s; /* when it last sent a request, saw a file, or had one come online */
    double stalled_s[PF_STAGER_WAITS]; /* in which neither the source nor any link had work */
};

pf_stager *pf_stager_for(pf_manager *manager, const pf_storage *source);
/* Frees its transfers, which must go before their pairs. */
void pf_stager_clear(pf_stager *stager);

/* The transfer is in no list. It is queued when its file is online. */
void pf_stager_take(pf_passage *passage);
void pf_stager_count(const pf_passage *passage, int64_t change);
/* The deadline of a staging transfer has come. */
void pf_stager_poll(pf_passage *passage);
void pf_stager_note_pace(const pf_stager *stager, double span_s, pf_error *err);
double pf_passage_queued_since(const pf_passage *passage);

/* An active transfer begins when its destination has room. */
void pf_claim_room(pf_passage *passage);
/* False if its file was staged, and is gone again. */
bool pf_claims_hold(pf_passage *passage);
void pf_claims_release(pf_passage *passage, bool has_arrived);

#endif
