/* A workflow's nodes, behind one host of the platform. Each that computes is a site with a slot for
 * each core and no queue. */
#ifndef PF_COMPUTE_WORKFLOW_CLUSTER_H
#define PF_COMPUTE_WORKFLOW_CLUSTER_H

#include "compute/workflow/placement.h"

typedef struct pf_node {
    const pf_host *host;
    pf_storage *client; /* what its tasks read into and write from */
    pf_site *site;      /* NULL if it only stores */
    pf_site_config site_config;
    const pf_server *server; /* NULL if it stores nothing */
} pf_node;

typedef struct pf_cluster {
    const pf_workflow_setup *setup;
    GPtrArray *sites;
    pf_striping *striping; /* NULL if it has none; the next two are then zero */
    pf_file_placer placer;
    pf_servers servers;
    guint count;
    pf_node nodes[];
} pf_cluster;

/* `prefix` starts its nodes' names. The caller frees *out, after a failure too; its sites point
 * into it, so only after the run. */
int pf_cluster_open(pf_cluster **out, pf_compute *compute, const pf_workflow_setup *setup,
                    const pf_setting *prefix, const pf_host *gateway, pf_error *err);
void pf_cluster_free(pf_cluster *cluster);

/* Submits each task as a job under its id. With `awaits_inputs` it also awaits a release for each
 * of its reads of a file that no task writes. */
void pf_tasks_submit(pf_dispatcher *dispatcher, const pf_graph *graph, const pf_job_terms *terms,
                     double start_s, bool awaits_inputs);

/* Sets each node's metrics of energy, and returns the joules of all. */
pf_power pf_cluster_report_energy(const pf_cluster *cluster, double span_s, pf_metrics *metrics);
/* `node` is NULL for the total. */
void pf_energy_report(const pf_power *joules, const char *node, pf_metrics *metrics);

#endif
