/* Data identifiers: files, the datasets that hold them, and containers of those. */
#ifndef PF_CATALOG_DID_H
#define PF_CATALOG_DID_H

#include "catalog/catalog.h"

static inline bool pf_did_is_file(pf_did did)
{
    return !(did & PF_COLLECTION_BIT);
}

/* PF_NONE if there is none. */
pf_did pf_did_find(const pf_catalog *catalog, const char *name);
/* A generated file is "file-N", written into `spare`. */
const char *pf_did_name(const pf_catalog *catalog, pf_did did, pf_label *spare);

/* `name` is free, or NULL. */
pf_id pf_file_add(pf_catalog *catalog, const char *name, int64_t bytes);
/* A file that only lends its id to data outside the catalogue, and takes no serial number. */
pf_id pf_file_add_stand_in(pf_catalog *catalog, int64_t bytes);

/* How much its users want it, for eviction. It starts at 0. */
uint16_t pf_file_popularity(const pf_catalog *catalog, pf_id file);
void pf_file_set_popularity(pf_catalog *catalog, pf_id file, uint16_t popularity);

typedef struct pf_collection_terms {
    const char *name;
    bool is_container;
    bool keeps_replicas; /* at its expiry, its rules do not purge */
    double lifetime_s;   /* infinite for none */
    pf_id account;
    const pf_attributes *metadata; /* outlives the catalogue; may be NULL */
} pf_collection_terms;

pf_refusal pf_collection_add(pf_catalog *catalog, const pf_collection_terms *terms, pf_did *out);
pf_refusal pf_collection_close(pf_catalog *catalog, pf_did did);
void pf_collection_set_expiry(pf_catalog *catalog, pf_did did, double expires_s);

#endif
