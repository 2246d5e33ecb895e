/* The workflow system: it takes each task through its own delays to free cores.
 *
 *   parents done ─▶ delay ─▶ the dispatcher, one at a time ─▶ staging, one at a time ─▶ cores
 */
#ifndef PF_COMPUTE_WORKFLOW_DISPATCHER_H
#define PF_COMPUTE_WORKFLOW_DISPATCHER_H

#include "engine/engine.h"
#include "formats/workflows/graph.h"

typedef struct pf_dispatcher pf_dispatcher;

typedef struct pf_delays {
    double task_delay_s;
    double dispatch_gap_s;
    double staging_rate; /* perhaps infinite */
} pf_delays;

typedef struct pf_dispatch_terms {
    const pf_graph *graph;
    const GArray *cores; /* uint32_t for each node; some node is wide enough for every task */
    pf_delays delays;
    double start_s;
    /* Adds to `bytes`, by node, what the task would find there. May be NULL. */
    void (*find_inputs)(void *context, pf_id task, double *bytes);
    /* Runs it, and later calls pf_dispatcher_finish. If NULL, a task just takes its runtime. */
    void (*launch)(void *context, pf_id task, guint node, double ready_s);
    void *context;
} pf_dispatch_terms;

pf_dispatcher *pf_dispatcher_new(pf_engine *engine, const pf_dispatch_terms *terms);
void pf_dispatcher_free(pf_dispatcher *self);
/* Before the run: the task waits for one more thing, until it is released. */
void pf_dispatcher_hold(pf_dispatcher *self, pf_id task);
void pf_dispatcher_release(pf_dispatcher *self, pf_id id);
void pf_dispatcher_finish(pf_dispatcher *self, pf_id id);
guint pf_dispatcher_unfinished(const pf_dispatcher *self);

#endif
