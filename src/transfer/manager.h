/* The one path by which bytes move between two storage elements.
 *
 *   submit ─▶ QUEUED ──gets a slot──▶ ACTIVE ──last byte──▶ arrived
 *               ▲                       │ breaks, times out, or finds no space
 *               └───── RESTING ◀────────┴──▶ failed
 *                      (FTS's retries)
 *
 * A file on tape is STAGING before it is queued, and takes no slot meanwhile. One for tape may have
 * to wait, with its slot, for room in the buffer. If an end has a trained model, phases.c adds its
 * waits: one before QUEUED, and one at each end of ACTIVE.
 */
#ifndef PF_TRANSFER_MANAGER_H
#define PF_TRANSFER_MANAGER_H

#include "storage/storages.h"

struct pf_grid;
typedef struct pf_manager pf_manager;
/* From one storage element to another. */
typedef struct pf_pair pf_pair;
typedef struct pf_transfer pf_transfer;
/* A transfer that the manager has taken on. */
typedef struct pf_passage pf_passage;

typedef enum pf_outcome {
    PF_ARRIVED,
    PF_CANCELLED,
    PF_NO_SPACE,
    PF_EXPIRED,
    PF_TOO_LARGE,
    PF_NOT_STAGED,
    PF_EVICTED,
    PF_SOURCE_LOST,
    PF_CLOSED,
    /* From here on, another attempt may work. */
    PF_BROKEN,
    PF_OUTAGE,
    PF_TIMED_OUT,
    PF_OUTCOMES
} pf_outcome;

/* NULL for the first two. */
const char *pf_outcome_reason(pf_outcome outcome);

/* Who asked for a transfer. Embed it, and find the rest with PF_CONTAINER. */
typedef struct pf_client {
    /* Fills in `bytes` and `rate_cap` for the next file of a batch. May be NULL. */
    void (*describe)(struct pf_client *client, pf_transfer *transfer);
    /* Called once, after the last attempt, unless it was cancelled. The transfer is then gone. */
    void (*ended)(struct pf_client *client, const pf_transfer *transfer, pf_outcome outcome);
} pf_client;

/* What FTS shares its slots by. A text may be NULL. */
typedef struct pf_traffic_class {
    const char *vo;
    const char *activity;
    int priority; /* 1 to 5; 0 stands for 3 */
} pf_traffic_class;

/* What a client asks for. */
struct pf_transfer {
    pf_client *client;
    pf_pair *pair;
    uint64_t tag; /* the client's own */
    /* The replica to write, whose space the manager claims unless it has it, and then on failure
     * releases. Without one, the copy is of a file outside the catalogue, and stays as untracked
     * data. */
    pf_id replica;
    /* The replica to read, which the manager pins until the last attempt ends. The transfer
     * fails if that is lost. PF_NONE if the source keeps no record of the file. */
    pf_id origin;
    pf_id file;       /* in the catalogue, or PF_NONE */
    const char *name; /* of a file outside it; may be NULL */
    int64_t bytes;
    double rate_cap; /* 0 for none */
    double wait_s;   /* of the client's own, before its bytes move */
    /* Its TCP connections, and the commands that its client keeps in flight. 0 stands for 1. */
    uint16_t streams, pipelining;
    /* Of files; 0 stands for 1. A batch waits as one record, so that a long queue costs no memory.
     */
    int64_t count;
    pf_traffic_class traffic;
    /* Without a type, it is a download to a client, an upload from one, or else a transfer. */
    pf_usage usage;
    pf_learned *waits;    /* the model that times its waits, if not those of its ends; or NULL */
    pf_phase first_phase; /* it is past the learned waits before this one */
    unsigned earlier_attempts;
    bool skips_queue;    /* it starts at once, outside every limit and timeout */
    bool is_scratch;     /* an untracked copy is deleted when it has arrived */
    bool retries_itself; /* so FTS does not */
    bool is_rucios;      /* so it has Rucio's terms for staging, and goes on if an end is closed */
    /* Of its last attempt. The manager sets these for `ended`. */
    double started_s;
    double set_up_s; /* when its learned setup ended; NAN without one */
    double moved_s;  /* when its checksum began, likewise */
};

/* What an element whose data lies on others does during each attempt to read or write it. The
 * attempt's bytes have moved when both that and its own flow have ended. Embed it, and find the
 * rest with PF_CONTAINER. */
struct pf_backing {
    /* Calls `ended` at most once, and never from within. The result is not NULL, and lasts until
     * `stop`. */
    void *(*start)(pf_backing *backing, pf_direction direction, const pf_transfer *transfer,
                   void (*ended)(void *context, pf_outcome outcome), void *context);
    /* Called once for each start, whether or not that work has ended, unless the manager is freed
     * first. */
    void (*stop)(void *work, bool has_arrived);
};

/* The scenario's "transfers" and "fts". */
extern const pf_table pf_manager_table;
extern const pf_table pf_fts_table;

/* If the section `fts` is present, it schedules as FTS does. */
pf_manager *pf_manager_new(const struct pf_grid *grid, const pf_section *config,
                           const pf_section *fts);
void pf_manager_free(pf_manager *manager);

/* NULL if the platform has no route between their hosts. */
pf_pair *pf_manager_pair(pf_manager *manager, pf_storage *source, pf_storage *destination);
/* The same, with an error at `where` if there is none. */
pf_pair *pf_manager_require_pair(pf_manager *manager, pf_storage *source, pf_storage *destination,
                                 const char *where, pf_error *err);
double pf_pair_latency(const pf_pair *pair);
/* As for its path. */
double pf_pair_equal_share(const pf_pair *pair);
double pf_pair_link_rate(const pf_pair *pair);
int64_t pf_pair_slots(const pf_pair *pair);
/* That each attempt fails, beside the chances of what it passes. */
void pf_pair_add_failure_chance(pf_pair *pair, double chance);
bool pf_pair_was_used(const pf_pair *pair);
/* Fixes the pair's slots from now on, under FTS too. */
void pf_pair_set_slots(pf_pair *pair, int64_t slots);

/* Copies the request. For a single file, the result lasts until it ends. Of the
 * client's, only `describe` may be called from within. */
pf_passage *pf_manager_submit(pf_manager *manager, const pf_transfer *request);
void pf_manager_cancel(pf_passage *passage);

/* For a batch with pipelining: whether a file is bound to the connection that asked for it. */
bool pf_manager_binds_files(pf_manager *manager);
int64_t pf_manager_ended(const pf_manager *manager);
/* Since when it has had no transfer at all; infinity if it has one. */
double pf_manager_idle_since(const pf_manager *manager);
int64_t pf_manager_queued_for(const pf_manager *manager, const pf_storage *destination);
/* Transfers from it that have yet to ask it for their files. */
int64_t pf_manager_unasked(const pf_manager *manager, const pf_storage *source);
/* Transfers from it, queued or active. */
int64_t pf_manager_load_on(const pf_manager *manager, const pf_storage *source);

#endif
