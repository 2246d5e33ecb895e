/* A scenario, built from the common parts and run. SimGrid allows one a process. */
#ifndef PF_SIMULATION_SIMULATION_H
#define PF_SIMULATION_SIMULATION_H

#include "results/origin.h"
#include "simulation/disturbances/background.h"
#include "simulation/disturbances/faults.h"
#include "simulation/scenario/inputs.h"
#include "simulation/series.h"

typedef struct pf_simulation {
    pf_document *document;
    cJSON *given;          /* its tree before the defaults were filled in */
    GPtrArray *paths;      /* of each file that building opened */
    int64_t read_since_us; /* the wall-clock time at which that began */
    const pf_scenario *scenario;
    pf_inputs inputs;
    pf_grid grid;
    pf_services services;
    pf_faults *faults;
    GPtrArray *workloads;
    pf_background *background;
    pf_series *series;
} pf_simulation;

/* Takes `document`, and reports all that is wrong with it and with the files that it names. The
 * caller frees *out. On failure it is NULL. */
int pf_simulation_build(pf_simulation **out, pf_document *document, pf_error *err);
void pf_simulation_free(pf_simulation *simulation);

typedef struct pf_run_options {
    pf_store *store; /* NULL to keep only the metrics */
    /* Called often, with the share of the work that is done. Returns false to interrupt the run.
     * May be NULL. */
    bool (*progress)(void *context, double share, double now_s);
    void *context;
    const pf_point_record *point; /* its place in a sweep; or NULL */
    const pf_run_origin *origin;  /* NULL to have it worked out */
    /* Called when simulating has ended, and only reporting and storing are left. May be NULL. */
    void (*winding_up)(void);
} pf_run_options;

typedef struct pf_run {
    int64_t id;         /* 0 without a store */
    const char *status; /* "done", "failed" or "interrupted" */
    pf_metrics *metrics;
} pf_run;

/* Runs it, once. The caller frees run->metrics, which is NULL if the run never began, or met bad
 * input. Nothing is then left in the store, unless it serves a sweep. */
int pf_simulation_run(pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                      pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_simulation, pf_simulation_free)

#endif
