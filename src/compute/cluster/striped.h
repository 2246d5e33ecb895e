/* A striped object store on a cluster's nodes (Costa and others, 2016).
 *
 *   read:  manager ─▶ every member of the stripe at once
 *   write: manager ─▶ every member, which passes its part on to the replicas ─▶ manager
 *
 * The manager and each storage service take one request at a time. */
#ifndef PF_COMPUTE_CLUSTER_STRIPED_H
#define PF_COMPUTE_CLUSTER_STRIPED_H

#include "compute/cluster/cluster.h"

typedef struct pf_striped pf_striped;

typedef struct pf_service_times {
    double manager_s;
    double request_s; /* of a storage service, for each chunk */
    double rates[2];  /* by direction */
    double in_flight; /* requests that a client has open at each service */
} pf_service_times;

typedef struct pf_striped_terms {
    guint first_node, services; /* one on each of these nodes */
    double chunk_bytes;
    pf_service_times times;
    bool follows_chunks; /* or else one flow stands for all of a file's chunks on a service */
} pf_striped_terms;

/* Member m of replica r is on the service (first + m + r × spacing), round the end. */
typedef struct pf_file_layout {
    uint32_t first, width, replicas; /* the width is 0 until the file is placed */
} pf_file_layout;

typedef struct pf_striped_access {
    pf_direction direction;
    guint node;
    pf_file_layout layout;
    const char *name;
    double bytes;
    void (*ended)(void *context); /* never called from within */
    void *context;
} pf_striped_access;

/* NULL on failure. */
pf_striped *pf_striped_new(pf_cluster *cluster, const pf_striped_terms *terms, pf_error *err);
void pf_striped_free(pf_striped *store);
void pf_striped_start(pf_striped *store, const pf_striped_access *access);
guint pf_striped_node_of(const pf_striped *store, pf_file_layout layout, guint member,
                         guint replica);
double pf_striped_manager_work_s(const pf_striped *store);

#endif
