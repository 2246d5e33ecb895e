/* A simulation is a list of components. Each is a folder with a component.c, and a row in
 * simulation/components.c. */
#ifndef PF_ENGINE_COMPONENT_H
#define PF_ENGINE_COMPONENT_H

#include "base/options/conditions.h"
#include "engine/engine.h"
#include "engine/platform.h"
#include "results/metrics.h"
#include "results/recorder.h"

/* What all components share. */
typedef struct pf_assembly {
    const pf_document *document; /* the scenario */
    pf_engine *engine;
    pf_platform *platform;
    pf_recorder *recorder;
    GPtrArray *predictors;   /* the trained models in use */
    const GPtrArray *traces; /* for each workload, its pf_trace or NULL */
    uint64_t seed;
    double duration_s;  /* infinite if the scenario gives none */
    GHashTable *states; /* by component, of those that are open */
} pf_assembly;

/* How a run ended, and what is found out about it. */
typedef struct pf_ending {
    const pf_assembly *assembly;
    bool is_cut_short; /* by an interrupt or a failure, so that open work is not stuck */
    bool ran_dry;      /* it ended for lack of work */
    pf_metrics *metrics;
    pf_misses misses;
} pf_ending;

/* Every member but `open` and `close` may be left out. */
typedef struct pf_component {
    pf_table keys; /* at the top of a scenario; they fill the `config` of `open` */
    const pf_metric_group *const *metrics; /* ends with NULL */
    const pf_record_type *const *tables;   /* likewise */
    /* It is opened though the one before it has met bad input, so that one pass reports both. */
    bool opens_after_faults;
    /* An earlier component that has pointers into this one, and so must be closed first. */
    const struct pf_component *outlives;

    /* In the order of the list, which is also that of their actors on a tie. Returns its state,
     * which is closed after a failure too. */
    void *(*open)(const pf_assembly *assembly, const void *config, pf_error *err);
    /* Adds the rows of its time series. */
    void (*sample)(void *state, double start_s, double end_s);
    /* After the run: fails for work that is stuck, and for each invariant that does not hold. */
    void (*audit)(void *state, pf_ending *ending, pf_error *err);
    /* Then, from the last to the first, so that each has settled with those that it uses: sets its
     * metrics, and records what is unfinished. */
    void (*report)(void *state, pf_ending *ending, pf_error *err);
    /* Then, with all metrics set: notes its doubts, and the occasions that never came. */
    void (*review)(void *state, pf_ending *ending, pf_error *err);
    void (*close)(void *state);
} pf_component;

/* That of an earlier component. */
static inline void *pf_opened(const pf_assembly *assembly, const pf_component *component)
{
    return g_hash_table_lookup(assembly->states, component);
}

#define PF_KEYS(config, rows) .keys = {.options = (rows), .size = sizeof(config)}
#define PF_METRICS(...)                                                                            \
    .metrics = (const pf_metric_group *const[])                                                    \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define PF_TABLES(...)                                                                             \
    .tables = (const pf_record_type *const[])                                                      \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }

#endif
