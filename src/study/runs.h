/* Runs that store nothing: those for their metrics alone, and rehearsals. */
#ifndef PF_STUDY_RUNS_H
#define PF_STUDY_RUNS_H

#include "study/runner.h"

typedef struct pf_run_request {
    const char *scenario;
    const char *const *assignments; /* ends with NULL, or is NULL */
    const cJSON *tree;     /* if not NULL, the scenario itself, which `scenario` only names */
    pf_registry *registry; /* NULL for the standard one */
} pf_run_request;

/* For a task of that runner. NULL on failure. */
pf_simulation *pf_simulation_for(const pf_run_request *request, const pf_runner *runner,
                                 pf_error *err);

/* A list of pf_run_request that owns their assignments. */
GArray *pf_run_requests_new(void);
/* The assignments are those of `first`, and then of `second`. */
void pf_run_requests_add(GArray *requests, const char *scenario, const pf_attributes *first,
                         const pf_attributes *second);
/* One for each seed from 1 to `seeds`. */
void pf_run_requests_add_seeds(GArray *requests, const char *scenario, const pf_attributes *set,
                               guint seeds);

/* The metrics of each request, or NULL where it failed. Nothing is stored. */
GPtrArray *pf_run_all(const pf_runner *runner, const pf_run_request *requests, guint count,
                      pf_error *err);
/* The same for one. */
pf_metrics *pf_run_one(const pf_runner *runner, const pf_run_request *request, pf_error *err);

/* As pf_run_all, for any tasks that answer with pf_metrics_as_json or NULL. */
GPtrArray *pf_run_tasks(const pf_runner *runner, pf_errand task, const void *arguments, size_t size,
                        guint count, pf_error *err);

/* {NAME: NUMBER}. The caller frees it. */
cJSON *pf_metrics_as_json(const pf_metrics *metrics);
/* The reverse; NULL for NULL. */
pf_metrics *pf_metrics_from_json(const cJSON *object);

/* A quick run with flows, before a slow one with packets. It refuses what that model would, and
 * warns if the run will take long. The simulation can then only be closed. */
int pf_rehearse(pf_simulation *simulation, pf_error *err);

#endif
