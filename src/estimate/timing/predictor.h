/* A model at work in a run: it counts the run's own operations, and predicts their times. */
#ifndef PF_ESTIMATE_TIMING_PREDICTOR_H
#define PF_ESTIMATE_TIMING_PREDICTOR_H

#include "estimate/timing/model.h"

typedef struct pf_predictor {
    char *path;
    pf_model *model;
    bool is_unbounded; /* as pf_model_is_unbounded says */
    pf_loads *loads[PF_PHASES];
    GHashTable *kinds; /* what has been looked up by name, for each kind of subject */
    int64_t predictions;
    int64_t outside; /* of the elements, sizes or loads of training */
} pf_predictor;

/* The predictor of that file, which joins `predictors` at its first use. NULL on failure. */
pf_predictor *pf_predictor_open(GPtrArray *predictors, const char *path, pf_error *err);
/* Likewise. Each of the two refuses the other's kind of model. */
pf_predictor *pf_predictor_open_correction(GPtrArray *predictors, const char *path, pf_error *err);
void pf_predictor_free(void *predictor);
/* Whether a demand would matter to any of them. */
bool pf_predictors_use_demand(const GPtrArray *predictors);

bool pf_predictor_has(const pf_predictor *predictor, pf_phase phase, const pf_subject *subject);
/* Whether its training had the element, in either direction. */
bool pf_predictor_knows(const pf_predictor *predictor, const char *element);

/* For a component that the predictor has. */
void pf_predictor_enter(pf_predictor *predictor, pf_phase phase, const pf_subject *subject,
                        double now_s);
/* The subject's texts must outlive the predictor's use.
 * The seconds that a subject which has just entered will spend there, or 0 if no end has
 * a say. `speedups` are by end, with 0 for one that this predictor does not speak for. With
 * `noise`, a residual is drawn from it. */
double pf_predictor_predict(pf_predictor *predictor, pf_phase phase, const pf_subject *subject,
                            const double *speedups, pf_random *noise);
/* The time in storage of one that is only imagined. It adds no load, and counts as no prediction.
 */
double pf_predictor_foresee(pf_predictor *predictor, const pf_subject *subject,
                            const double *speedups, double now_s);
void pf_predictor_leave(pf_predictor *predictor, pf_phase phase, const pf_subject *subject);

/* A correction's factor, which is positive and finite. With `noise`, a residual is drawn from it.
 */
double pf_predictor_correct(pf_predictor *predictor, const pf_subject *subject, pf_random *noise);

#endif
