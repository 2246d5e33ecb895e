/* A storage element at work: where it is, and how fast it reads and writes.
 * A storage type is one folder here, and one row in storages.c. */
#ifndef PF_STORAGE_STORAGE_H
#define PF_STORAGE_STORAGE_H

#include "catalog/catalog.h"
#include "engine/network.h"
#include "storage/learned.h"

typedef struct pf_storage_type pf_storage_type;

typedef enum pf_direction { PF_READ, PF_WRITE } pf_direction;

typedef struct pf_storage {
    const pf_storage_type *type;
    pf_rse *rse;
    const pf_host *host;
    pf_resource *ports[2];   /* by direction: its own bandwidth, and its count of bytes */
    pf_resource *devices[2]; /* hardware that it may share with others; or NULL */
    pf_learned learned;
    void *state;
} pf_storage;

/* One transfer's use of one storage. */
typedef struct pf_access {
    pf_direction direction;
    pf_id file;
    int64_t bytes;
} pf_access;

typedef struct pf_storage_context {
    pf_engine *engine;
    GPtrArray *timers;
    uint64_t seed;
} pf_storage_context;

struct pf_storage_type {
    pf_table table;
    /* Sets the ports' capacities, the devices and the state. */
    int (*open)(pf_storage *storage, const void *options, const pf_storage_context *context,
                pf_error *err);
    void (*close)(pf_storage *storage);
    /* An access starts. Returns the most that it may move a second: positive, perhaps infinite. */
    double (*begin)(pf_storage *storage, const pf_access *access);
    /* It is over, whether or not all its bytes moved. May be NULL. */
    void (*end)(pf_storage *storage, const pf_access *access, bool is_complete);
};

#endif
