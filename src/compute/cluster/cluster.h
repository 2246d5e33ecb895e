/* An allocation of nodes behind one host of the platform. Each node that computes is a site. */
#ifndef PF_COMPUTE_CLUSTER_CLUSTER_H
#define PF_COMPUTE_CLUSTER_CLUSTER_H

#include "compute/site.h"

typedef struct pf_node {
    const pf_host *host;
    pf_storage *client; /* what its tasks read into and write from */
    pf_site *site;      /* NULL if it only stores */
    pf_site_config site_config;
    double storage_s; /* the work of its storage service */
} pf_node;

typedef struct pf_cluster_terms {
    const char *prefix; /* of its nodes' names */
    const char *where;
    const pf_host *gateway;
    pf_node_network network;
    const GArray *cores; /* uint32_t for each node; 0 for one that only stores */
    double speed;
} pf_cluster_terms;

typedef struct pf_cluster {
    const pf_grid *grid;
    pf_node_network network;
    const char *where;
    guint count;
    pf_node nodes[];
} pf_cluster;

/* NULL on failure. Its sites point into it, so free it only after the run. */
pf_cluster *pf_cluster_new(pf_compute *compute, const pf_cluster_terms *terms, pf_error *err);

/* Watts: always, and in addition while a node does each kind of work. */
typedef struct pf_power {
    double idle, compute, storage, network;
} pf_power;

/* Adds to the metrics of energy. `manager_s` is the work of a further node that only manages the
 * storage, or NAN if there is none. `totals` is NULL if the sums over all workflows are left out.
 */
void pf_cluster_report_energy(const pf_cluster *cluster, const pf_power *power, double span_s,
                              double manager_s, pf_compute *totals, pf_metrics *metrics);

#endif
