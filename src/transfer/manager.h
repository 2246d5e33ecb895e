/* The one path by which bytes move between two storage elements.
 *
 *   submit ─▶ QUEUED ──a slot of its pair is free──▶ ACTIVE ──last byte──▶ DONE
 *                └──the destination is full──▶ FAILED
 */
#ifndef PF_TRANSFER_MANAGER_H
#define PF_TRANSFER_MANAGER_H

#include "results/metrics.h"
#include "results/recorder.h"
#include "storage/storages.h"

typedef struct pf_manager pf_manager;
/* From one storage element to another: a path, a queue and its slots. */
typedef struct pf_pair pf_pair;
typedef struct pf_transfer pf_transfer;

typedef enum pf_outcome { PF_ARRIVED, PF_NO_SPACE, PF_OUTCOMES } pf_outcome;

/* Who asked for a transfer. Embed it, and find the rest with PF_CONTAINER. */
typedef struct pf_client {
    /* Fills in `bytes` and `rate_cap` for the next file of a batch. May be NULL. */
    void (*describe)(struct pf_client *client, pf_transfer *transfer);
    /* Called once for each transfer that ends, which is then gone. */
    void (*ended)(struct pf_client *client, const pf_transfer *transfer, pf_outcome outcome);
} pf_client;

struct pf_transfer {
    pf_client *client;
    pf_pair *pair;
    uint64_t tag;     /* the client's own */
    const char *name; /* of the file; may be NULL */
    int64_t bytes;
    double rate_cap; /* positive, perhaps infinite */
    int64_t count; /* a batch of files waits as one record, so that a long queue costs no memory */
    bool skips_queue; /* it starts at once, even if no slot is free */
    bool is_scratch;  /* the copy is deleted when it has arrived */

    /* Set by the manager: */
    int64_t id;
    double submitted_s;
    double started_s;
    pf_id file;
    pf_flow *flow;
    GList member;
};

/* The scenario's "transfers". */
extern const pf_table pf_manager_table;

typedef struct pf_manager_context {
    pf_engine *engine;
    const pf_platform *platform;
    pf_network *network;
    pf_catalog *catalog;
    pf_recorder *recorder;
} pf_manager_context;

pf_manager *pf_manager_new(const pf_manager_context *context, const pf_section *config);
void pf_manager_free(pf_manager *manager);

/* NULL if the platform has no route between their hosts. */
pf_pair *pf_manager_pair(pf_manager *manager, pf_storage *source, pf_storage *destination);
/* The same, with an error at `where` if there is none. */
pf_pair *pf_manager_require_pair(pf_manager *manager, pf_storage *source, pf_storage *destination,
                                 const char *where, pf_error *err);

/* Copies the request. Nothing of the client's is called from within. */
void pf_manager_submit(pf_manager *manager, const pf_transfer *request);

int64_t pf_manager_ended(const pf_manager *manager);
int64_t pf_manager_queued_for(const pf_manager *manager, const pf_storage *destination);

/* After the run: records what is unfinished, sets the metrics, and notes failures. */
void pf_manager_report(pf_manager *manager, pf_metrics *metrics, pf_error *err);
/* Fails for transfers that can never end. With `ran_dry`, that is all that are left. */
int pf_manager_explain_stuck(const pf_manager *manager, bool ran_dry, pf_error *err);
/* Checks that every transfer ended once or is still there. */
int pf_manager_audit(const pf_manager *manager, pf_error *err);

#endif
