/* All storage elements of a run. */
#ifndef PF_STORAGE_STORAGES_H
#define PF_STORAGE_STORAGES_H

#include "storage/storage.h"

/* An item of the scenario's "rses". Its variants are the storage types. */
typedef struct pf_rse_config {
    pf_setting name;
    pf_setting host;
    pf_setting endpoint;
    double capacity_bytes;
    double used_bytes;
    double min_free_bytes;
    double max_space_bytes;
    pf_distribution access_latency;
    double checksum_s;
    double checksum_rate; /* 0 stands for unlimited */
    double window_bytes;
    pf_setting region;
    pf_section eviction;
    pf_attributes attributes;
} pf_rse_config;

extern const pf_table pf_rse_table;

/* The scenario's "unlisted": what a trace's endpoints are if "rses" lacks them. Its one variant is
 * the disk. */
typedef struct pf_unlisted_config {
    double capacity_bytes;
    pf_distribution access_latency;
    double bandwidth; /* of a new host's links; NAN if none is to be added */
    double latency_s;
} pf_unlisted_config;

extern const pf_table pf_unlisted_table;

typedef struct pf_storages pf_storages;

pf_storages *pf_storages_new(const pf_platform *platform, const pf_storage_context *context);
/* `config` is a sound or absent section of pf_unlisted_table. */
void pf_storages_set_unlisted(pf_storages *storages, const pf_section *config);
/* NULL if the scenario has none. */
const pf_unlisted_config *pf_storages_unlisted(const pf_storages *storages);
void pf_storages_free(pf_storages *storages);

/* `config` is a sound section of pf_rse_table, whose host exists. */
void pf_storages_add(pf_storages *storages, const pf_section *config, pf_error *err);
/* A disk with every default, or on the host's `disk` if that is not NULL. If `is_unlimited`, the
 * host's disks do not limit it. NULL on failure. */
pf_storage *pf_storages_add_plain(pf_storages *storages, const pf_setting *name,
                                  const pf_host *host, const char *disk, bool is_unlimited,
                                  pf_error *err);
/* A disk with the settings of "unlisted", which the scenario must have. NULL on failure. */
pf_storage *pf_storages_add_unlisted(pf_storages *storages, const pf_setting *name,
                                     const pf_host *host, pf_error *err);
/* Clients' machines, which limit nothing. A model knows them by the name of their host. */
pf_storage *pf_storages_add_sink(pf_storages *storages, const pf_setting *name, const pf_host *host,
                                 pf_error *err);

/* By the id of its element. */
pf_storage *pf_storages_at(const pf_storages *storages, pf_id rse);
/* NULL if there is none. */
pf_storage *pf_storages_find(const pf_storages *storages, const char *name);

#endif
