/* Storage whose timings come from a trained model. */
#ifndef PF_STORAGE_LEARNED_H
#define PF_STORAGE_LEARNED_H

#include "base/options/option.h"
#include "estimate/timing/predictor.h"

typedef struct pf_learned_config {
    pf_setting model;
    bool noise;
    int combine; /* a pf_combination */
} pf_learned_config;

typedef enum pf_combination { PF_SLOWER_DECIDES, PF_TIMES_ADD_UP } pf_combination;

extern const char *const pf_combination_names[];

/* The keys beside "model", for a table whose struct has a pf_learned_config named `learned`. */
#define PF_LEARNED_KEYS(config)                                                                    \
    {.key = "noise",                                                                               \
     .type = PF_OPT_FLAG,                                                                          \
     .offset = offsetof(config, learned.noise),                                                    \
     .fallback = "false",                                                                          \
     .help = "Whether each prediction also draws one of the model's residuals."},                  \
    {                                                                                              \
        .key = "combine", .type = PF_OPT_CHOICE, .choices = pf_combination_names,                  \
        .offset = offsetof(config, learned.combine), .fallback = "slower",                         \
        .help = "Of the learned time and the network's, the slower decides; or their sum, as in "  \
                "Barisits (2017)."                                                                 \
    }

/* Refuses keys that need a model, if there is none. */
void pf_learned_check(const pf_learned_config *config, const char *where, pf_error *err);

typedef struct pf_learned {
    pf_predictor *predictor; /* NULL if the element has no model */
    const char *element;     /* its name in a model */
    const char *place;       /* its own name, if that is another */
    const pf_learned_config *config;
    double speedup;
    const double *background; /* the share of it that other people take; may be NULL */
    pf_random random;
} pf_learned;

/* One component of one transfer. */
typedef struct pf_learned_step {
    pf_phase phase;
    pf_learned *models[2]; /* that speak for its source and its destination */
    pf_subject subject;
} pf_learned_step;

/* What the models ask of it. */
typedef struct pf_learned_time {
    double least_s; /* it may not end sooner than this after its start */
    double added_s; /* in storage only: it waits this long before its bytes move */
} pf_learned_time;

/* Whether either model has the component, for that type of operation. */
bool pf_learned_applies(const pf_learned_step *step);
/* It counts as load from the first of these calls to the last. */
void pf_learned_enter(const pf_learned_step *step, double now_s);
/* In storage, call once all that start at this instant have entered. */
pf_learned_time pf_learned_predict(const pf_learned_step *step);
void pf_learned_leave(const pf_learned_step *step);
/* The rate at which the element would now read or write one more gigabyte. Infinite without a
 * model. */
double pf_learned_rate(const pf_learned *learned, bool is_written, double now_s);

#endif
