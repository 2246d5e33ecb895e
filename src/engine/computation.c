#include "engine/computation.h"

#include "engine/simgrid/execs.h"
#include "engine/state.h"

struct pf_computation {
    pf_engine *engine;
    pf_sg_exec *exec; /* NULL once the run has ended */
    double due_s;
    void (*ended)(void *context, double end_s);
    void *context;
    GList member;
};

static void on_ended(void *context)
{
    const pf_computation *self = context;
    /* Rounding must not pass for a delay. */
    bool is_late = pf_sg_clock() > self->due_s * (1 + 1e-12) + 1e-9;
    self->ended(self->context, is_late ? pf_sg_clock() : self->due_s);
}

pf_computation *pf_computation_start(pf_engine *engine, const pf_host *host, unsigned cores,
                                     double time_s, void (*ended)(void *context, double end_s),
                                     void *context)
{
    if (!engine->is_native || !host->cores || !(time_s > 0) ||
        !pf_sg_has_cores(host->name, cores, time_s))
        return NULL;
    pf_computation *self = g_new(pf_computation, 1);
    *self = (pf_computation){engine, NULL, engine->now_s + time_s, ended, context, {.data = self}};
    g_queue_push_tail_link(&engine->computations, &self->member);
    pf_engine_hold(engine);
    self->exec = pf_sg_exec_start(host->name, cores, time_s, on_ended, self);
    return self;
}

void pf_computation_free(pf_computation *computation)
{
    g_clear_pointer(&computation->exec, pf_sg_exec_free);
    pf_engine_release(computation->engine);
    g_queue_unlink(&computation->engine->computations, &computation->member);
    g_free(computation);
}

void pf_computations_cancel(const pf_engine *engine)
{
    for (const GList *member = engine->computations.head; member; member = member->next)
        g_clear_pointer(&((pf_computation *)member->data)->exec, pf_sg_exec_free);
}
