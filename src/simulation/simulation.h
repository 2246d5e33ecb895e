/* A scenario as an object: opened, stepped, finished and closed. */
#ifndef PF_SIMULATION_SIMULATION_H
#define PF_SIMULATION_SIMULATION_H

#include "engine/component.h"
#include "results/origin.h"
#include "simulation/scenario/inputs.h"
#include "workload/workload.h"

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

typedef struct pf_simulation {
    pf_document *document;
    cJSON *given;          /* its tree before the defaults were filled in */
    GPtrArray *paths;      /* of each file that opening it read */
    int64_t read_since_us; /* the wall-clock time at which that began */
    const pf_scenario *scenario;
    pf_inputs inputs;
    pf_assembly assembly;
    const pf_services *services;

    pf_error *err; /* NULL unless it has begun, and is not finished */
    size_t problems_before;
    pf_run_options options;
    int64_t run_id;
    double expected_transfers;
    bool has_begun, is_interrupted;
} pf_simulation;

/* Takes `document`, and reports all that is wrong with it and with the files that it names. The
 * caller closes *out. On failure it is NULL.
 *
 * With `routers`, a process can have any number of simulations, side by side. Without, or under a
 * network model of the native mode, the platform takes this process's SimGrid, which works once. */
int pf_simulation_open(pf_simulation **out, pf_document *document, pf_routers *routers,
                       pf_error *err);
/* The same, with some of its inputs lent by the caller. One that wants only a replay's times
 * can run until infinity, read pf_replay_times and close, which skips the audit and the scores. */
int pf_simulation_open_with(pf_simulation **out, pf_document *document, pf_routers *routers,
                            const pf_loan *loan, pf_error *err);
/* At any time. A run that was not finished stays in its store as a failed one. */
void pf_simulation_close(pf_simulation *simulation);

/* `err` takes all problems and notes until it is finished, and the store takes the notes that are
 * there by then. So both must last that long. */
int pf_simulation_begin(pf_simulation *simulation, const pf_run_options *options, pf_error *err);
/* Takes every step that is due by then. Pauses change no result. Gives 1 if the run can go on, and
 * 0 if it has reached its end, where the clock then stays. */
int pf_simulation_run_until(pf_simulation *simulation, double time_s, pf_error *err);
/* Runs to the end, audits and stores. The caller frees run->metrics, which is NULL if the run met
 * bad input. Nothing is then left in the store, unless it serves a sweep. */
int pf_simulation_finish(pf_simulation *simulation, pf_run *run, pf_error *err);
/* Begins and finishes. */
int pf_simulation_run(pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                      pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_simulation, pf_simulation_close)

#endif
