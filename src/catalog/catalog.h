/* Which files there are, where their replicas lie, and the space that those take.
 * Pure state: it knows no clock and does no I/O. */
#ifndef PF_CATALOG_CATALOG_H
#define PF_CATALOG_CATALOG_H

#include "base/names.h"
#include "base/option.h"

/* A replica holds its element's id in 16 bits. */
#define PF_MAX_RSES 65535

/* A storage element. */
typedef struct pf_rse {
    pf_id id;
    const char *name;
    pf_attributes attributes;
    int64_t capacity_bytes;
    int64_t used_bytes;      /* untracked_bytes, and the replicas that take space */
    int64_t untracked_bytes; /* data that the catalogue has no records of */
} pf_rse;

typedef struct pf_file {
    pf_id first_replica;
    bool exists;
    int64_t bytes;
} pf_file;

typedef enum pf_replica_state {
    PF_REPLICA_GONE,
    PF_REPLICA_COPYING,
    PF_REPLICA_AVAILABLE
} pf_replica_state;

typedef struct pf_replica {
    pf_id next; /* of the same file */
    pf_id file;
    uint16_t rse;
    uint8_t state;
    bool takes_space;
} pf_replica;

typedef struct pf_catalog {
    GPtrArray *rses; /* by id, from 1 */
    pf_names *rse_names;
    pf_pool files;
    pf_pool replicas;
} pf_catalog;

pf_catalog *pf_catalog_new(void);
void pf_catalog_free(pf_catalog *catalog);

/* It starts empty and unlimited. NULL if the name is taken or there are too many. */
pf_rse *pf_catalog_add_rse(pf_catalog *catalog, const char *name);
/* NULL if there is none. */
pf_rse *pf_catalog_find_rse(const pf_catalog *catalog, const char *name);

pf_id pf_catalog_add_file(pf_catalog *catalog, int64_t bytes);
/* Removes the file and its replicas. If `keep_space`, their bytes stay behind as untracked data:
 * that way a file that nothing will name again costs no memory. */
void pf_catalog_remove_file(pf_catalog *catalog, pf_id file, bool keep_space);

/* It starts COPYING and takes no space. The file has no replica there yet. */
pf_id pf_catalog_add_replica(pf_catalog *catalog, pf_id file, pf_id rse);
/* PF_NONE if there is none. */
pf_id pf_catalog_find_replica(const pf_catalog *catalog, pf_id file, pf_id rse);
void pf_catalog_remove_replica(pf_catalog *catalog, pf_id replica);
/* False, with nothing changed, if it does not fit. Claiming twice takes the space once. */
bool pf_catalog_claim_space(pf_catalog *catalog, pf_id replica);
void pf_catalog_release_space(pf_catalog *catalog, pf_id replica);

/* Checks that space adds up and that no capacity is exceeded. A fault is ours, not the user's. */
int pf_catalog_audit(const pf_catalog *catalog, pf_error *err);

static inline pf_rse *pf_rse_at(const pf_catalog *catalog, pf_id id)
{
    return catalog->rses->pdata[id];
}

static inline uint32_t pf_rse_count(const pf_catalog *catalog)
{
    return catalog->rses->len - 1;
}

static inline pf_file *pf_file_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->files, id);
}

static inline pf_replica *pf_replica_at(const pf_catalog *catalog, pf_id id)
{
    return pf_pool_at(&catalog->replicas, id);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_catalog, pf_catalog_free)

#endif
