/* A storage element at work: where it is, and how fast it reads and writes.
 * A storage type is one folder here, and one registry row. */
#ifndef PF_STORAGE_STORAGE_H
#define PF_STORAGE_STORAGE_H

#include "base/chance/distribution.h"
#include "catalog/catalog.h"
#include "network/network.h"
#include "results/metrics.h"
#include "results/recorder.h"
#include "storage/learned.h"

typedef struct pf_storage_type pf_storage_type;
typedef struct pf_billing pf_billing;
typedef struct pf_backing pf_backing;

typedef enum pf_direction { PF_READ, PF_WRITE } pf_direction;

/* The server through which FTS reaches two elements or more. */
typedef struct pf_endpoint {
    const char *name;
    GPtrArray *members; /* pf_storage * */
} pf_endpoint;

typedef struct pf_storage {
    const pf_storage_type *type;
    const pf_section *config; /* NULL if the scenario does not list it */
    pf_rse *rse;
    const pf_host *host;
    const pf_endpoint *endpoint; /* NULL if it shares none */
    pf_resource *ports[2];       /* by direction: its own bandwidth, and its count of bytes */
    pf_resource *devices[2];     /* hardware that it may share with others; or NULL */
    const pf_disk *disk;         /* of the platform, that its data lies on; or NULL */
    pf_backing *backing;         /* NULL unless its data lies on other elements */
    pf_learned learned;
    bool is_client;                 /* it stands for machines that download and upload */
    pf_distribution access_latency; /* before each read */
    pf_random latencies;
    pf_distribution stream_rate[2]; /* by direction: a cap on each transfer */
    pf_random stream_rates[2];
    double checksum_s;          /* after each write, */
    double checksum_s_per_byte; /* and this on top */
    pf_setting region;          /* of the cloud; its text is NULL outside it */
    const char *payer;          /* of its egress, if that is not its own name */
    int64_t files_read;         /* by transfers that arrived */
    double bytes_read;
    int64_t peak_bytes;
    int64_t births_in_outages; /* files that appeared on it without a transfer */
    bool has_dropped;          /* a file that it was billed for */
    void *state;
} pf_storage;

/* One transfer's use of one storage. */
typedef struct pf_access {
    pf_direction direction;
    pf_id file;
    int64_t bytes;
} pf_access;

typedef struct pf_access_end {
    double moved_bytes;
    bool is_complete;
    bool is_untracked; /* the copy is no replica of the catalogue */
    bool is_scratch;   /* and is deleted at once */
} pf_access_end;

typedef enum pf_answer { PF_GRANTED, PF_FILE_TOO_LARGE, PF_FILE_LOST } pf_answer;

/* A claim on the buffer of an element that is not all online: for a read, on the file being there;
 * for a write, on room for it. Embed it, and find the rest with PF_CONTAINER. */
typedef struct pf_ticket {
    /* Called once, from the element's own actor. */
    void (*settled)(struct pf_ticket *ticket, pf_answer answer);
    pf_access access; /* `file` is PF_NONE for one outside the catalogue */
    const char *activity;
    double pin_s;     /* how long a granted read is pinned; perhaps infinite */
    bool leaves_pin;  /* the pin outlasts the ticket */
    bool awaits_tape; /* of a file that was written: it is granted when that is on tape */

    /* The storage's own, and zero at first: */
    void *copy;
    GList member;
    GList *settling;
    pf_heap_node expiry;
    pf_answer answer;
} pf_ticket;

typedef struct pf_buffering {
    void (*claim)(pf_storage *storage, pf_ticket *ticket);
    /* Pins a granted read until its release. False if its pin ran out and the file is gone. */
    bool (*hold)(pf_storage *storage, pf_ticket *ticket);
    /* At any stage. `is_complete` says that a write has all its bytes. */
    void (*release)(pf_storage *storage, pf_ticket *ticket, bool is_complete);
} pf_buffering;

typedef struct pf_storage_context {
    pf_engine *engine;
    pf_catalog *catalog;
    pf_recorder *recorder;
    pf_billing *billing;
    GPtrArray *predictors;
    uint64_t seed;
} pf_storage_context;

struct pf_storage_type {
    pf_table table;
    /* Sets the ports' capacities, the devices and the state. */
    int (*open)(pf_storage *storage, const void *options, const pf_storage_context *context,
                pf_error *err);

    /* Each of the rest may be NULL. */
    void (*close)(pf_storage *storage);
    /* An access starts. Returns the most that it may move a second, in place of a stream rate:
     * positive, perhaps infinite. */
    double (*begin)(pf_storage *storage, const pf_access *access);
    /* It is over, whether or not all its bytes moved. */
    void (*end)(pf_storage *storage, const pf_access *access, const pf_access_end *how);
    /* How long an access that has begun waits before its bytes move. */
    double (*delay_s)(pf_storage *storage, const pf_access *access);
    const pf_buffering *buffering;
    /* Adds the rows of its own time series. */
    void (*sample)(pf_storage *storage, double start_s, double end_s);
    /* Adds a problem for each invariant that does not hold. */
    void (*audit)(const pf_storage *storage, pf_error *err);
};

#endif
