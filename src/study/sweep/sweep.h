/* One scenario at many points, each with several seeds.
 *
 * A run is known by its fingerprint. One that the database already holds as done is not run again,
 * which is all that resuming takes. */
#ifndef PF_STUDY_SWEEP_SWEEP_H
#define PF_STUDY_SWEEP_SWEEP_H

#include "study/figures.h"
#include "study/sweep/trial.h"

typedef struct pf_executor pf_executor;

/* Its texts outlive the sweep. */
typedef struct pf_sweep_terms {
    const char *scenario;
    const cJSON *tree; /* if not NULL, the scenario itself, which `scenario` only names */
    pf_registry *registry;
    const char *const *fixed;    /* "KEY=VALUE" for every point; ends with NULL, or is NULL */
    const char *purpose;         /* tells searches with the same first points apart; may be NULL */
    guint seeds;                 /* from the scenario's own upwards */
    guint jobs;                  /* at once; 0 for the executor's choice */
    const char *database;        /* NULL to store nothing */
    const pf_executor *executor; /* NULL to have the runner do the runs too */
    const pf_runner *runner;     /* for the checks; it also says when to stop */
    /* Told how many of a batch's runs have ended. May be NULL. */
    void (*progress)(guint ended, guint count);
} pf_sweep_terms;

typedef struct pf_point {
    GStrv settings;     /* "KEY=VALUE" */
    GPtrArray *trials;  /* one for each seed */
    GPtrArray *metrics; /* of each: pf_metrics *, or NULL if it is not done */
} pf_point;

typedef struct pf_sweep {
    pf_sweep_terms terms;
    char *id;      /* NULL until it has run, or if it stores nothing */
    char *program; /* its digest, which all runs share */
    GPtrArray *points;
    guint reused; /* runs that were done already */
} pf_sweep;

/* Runs trials elsewhere. They report through the database. */
struct pf_executor {
    /* Returns when no trial of an earlier attempt at this sweep is left. */
    int (*settle)(const pf_executor *executor, const pf_sweep *sweep, pf_error *err);
    /* May set the `failure` of a trial, for the case that the database has no word of it. */
    int (*run)(const pf_executor *executor, const pf_sweep *sweep, const GPtrArray *trials,
               pf_error *err);
};

pf_sweep *pf_sweep_new(const pf_sweep_terms *terms);
void pf_sweep_free(pf_sweep *sweep);
/* Checks all of `settings` (each a GStrv), and then adds and runs them. A run that fails is no
 * failure of this; an interrupt is. */
int pf_sweep_run(pf_sweep *sweep, const GPtrArray *settings, pf_error *err);
/* Fails with the point, the seed and the cause of each run that did. */
int pf_sweep_name_failures(const pf_sweep *sweep, pf_error *err);
/* Makes the notes of its finished runs, each once, and one for the runs that did not finish. */
void pf_sweep_tell_notes(const pf_sweep *sweep, pf_error *err);
void pf_sweep_note_idle_axes(const pf_sweep *sweep, pf_error *err);
/* How many of its runs finished. */
guint pf_point_done(const pf_point *point);
/* A stored one, with its points by their numbers. NULL on failure. */
pf_sweep *pf_sweep_read(pf_store *store, const char *id, pf_error *err);

static inline pf_point *pf_point_at(const pf_sweep *sweep, guint index)
{
    return sweep->points->pdata[index];
}

/* For pf_headlines_of. The caller frees the list. */
GPtrArray *pf_sweep_groups(const pf_sweep *sweep);

typedef struct pf_aim {
    const char *figure;
    bool wants_more;
} pf_aim;

/* For pf_front: each point's means, negated where more is better; NAN if one of its runs failed.
 * The caller frees them. */
double *pf_sweep_scores(const pf_sweep *sweep, const pf_aim *aims, guint count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_sweep, pf_sweep_free)

#endif
