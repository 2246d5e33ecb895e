/* Simulations, each in a process of its own. */
#ifndef PF_STUDY_ISOLATED_H
#define PF_STUDY_ISOLATED_H

#include "simulation/simulation.h"
#include "study/processes.h"

typedef struct pf_run_request {
    const char *scenario;
    const char *const *assignments; /* ends with NULL, or is NULL */
    const cJSON *tree;     /* if not NULL, the scenario itself, which `scenario` only names */
    pf_registry *registry; /* NULL for the standard one */
} pf_run_request;

/* In this process. NULL on failure. */
pf_simulation *pf_simulation_for(const pf_run_request *request, pf_error *err);

/* A list of pf_run_request that owns their assignments. */
GArray *pf_run_requests_new(void);
/* The assignments are those of `first`, and then of `second`. */
void pf_run_requests_add(GArray *requests, const char *scenario, const pf_attributes *first,
                         const pf_attributes *second);
/* One for each seed from 1 to `seeds`. */
void pf_run_requests_add_seeds(GArray *requests, const char *scenario, const pf_attributes *set,
                               guint seeds);

/* The metrics of a scenario, with nothing stored; NULL on failure. */
pf_metrics *pf_isolated_run(const char *scenario, const char *const *assignments, pf_error *err);
/* The same for each request, on all cores. */
GPtrArray *pf_isolated_runs(const pf_run_request *requests, guint count, pf_error *err);

/* {NAME: NUMBER}. The caller frees it. */
cJSON *pf_metrics_as_json(const pf_metrics *metrics);
/* The reverse; NULL for NULL. */
pf_metrics *pf_metrics_from_json(const cJSON *object);

#endif
