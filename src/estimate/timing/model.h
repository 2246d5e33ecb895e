/* Timings learned from logs. docs/learning.md describes the method and the file. */
#ifndef PF_ESTIMATE_TIMING_MODEL_H
#define PF_ESTIMATE_TIMING_MODEL_H

#include "estimate/timing/features.h"

enum { PF_MODEL_VERSION = 2 };

/* How long an operation takes: a fit for a lone one, and the law by which load lengthens that. */
typedef struct pf_timing {
    pf_fit fit;
    pf_load_law law;
} pf_timing;

/* What a timing says. The two add up to the target. */
typedef struct pf_guess {
    double alone;
    double by_load;
} pf_guess;

static inline double pf_guess_target(pf_guess guess)
{
    return guess.alone + guess.by_load;
}

/* The rows of one element, site, link or service, or of the whole grid. */
typedef struct pf_group {
    char *name;
    struct pf_group *parent; /* NULL for the grid */
    pf_timing timing;        /* without an estimator, its parent's is used */
    double rows;
    double validation_error; /* the median relative one; NAN without held-out rows */
    double least_bytes;
    double most_bytes;
    double most_load;
    GArray *residuals; /* the bands of estimate/residuals.h; empty to use its parent's */
} pf_group;

typedef struct pf_phase_model {
    unsigned types; /* a bit for each pf_trace_type that has the component */
    pf_names *categories;
    GArray *effects;   /* floats, by those ids */
    GPtrArray *groups; /* the grid first, and a parent before its children */
    GHashTable *groups_by_name;
    /* Other groups, for subjects that have a demand; NULL if that did not help. They use the
     * categories and effects above. */
    struct pf_phase_model *with_demand;
    bool is_submitted; /* the demand that those know is that of rows with a t_submit */
} pf_phase_model;

typedef struct pf_model {
    int version; /* of the format in which it was trained */
    /* Its one component, storage, gives a factor on the time of a physical model. */
    bool is_correction;
    bool is_only_noise; /* a correction that did not clearly help, so that its factor is 1 */
    /* The baseline of Montes et al. (2011): the grid is one element, and a file's whole time is one
     * component. */
    bool is_globem;
    pf_phase_model *phases[PF_PHASES]; /* NULL if the log had no times for it */
    GArray *endpoints;                 /* pf_endpoint_rates */
    GStringChunk *texts;
} pf_model;

pf_model *pf_model_new(void);
void pf_model_free(pf_model *model);
pf_phase_model *pf_phase_model_new(void);
void pf_phase_model_free(pf_phase_model *part);
pf_group *pf_model_add_group(pf_phase_model *part, const char *name, pf_group *parent);
/* The subject as the model sees it. */
pf_subject pf_model_view(const pf_model *model, const pf_subject *subject);
/* The group itself, or the nearest above it that has a fit. */
const pf_group *pf_group_speaker(const pf_group *group);
/* The load that `most_load` goes by. */
double pf_group_load(pf_phase phase, const pf_in_flight *load, int end);
/* Whether its estimators see the load of a run, as only those of format 1 can. Nothing then keeps
 * fewer slots from making each file slower. */
bool pf_model_is_unbounded(const pf_model *model);

/* SimGrid XML for its endpoints, and for those that only `trace` has. The caller frees it. */
char *pf_model_platform(const pf_model *model, const pf_trace *trace);

/* model_file.c. The caller frees *out. On failure it is NULL. */
int pf_model_read(pf_model **out, const char *path, pf_error *err);
void pf_model_write(FILE *stream, const pf_model *model);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_model, pf_model_free)

#endif
