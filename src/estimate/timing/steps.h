/* The steps of training, in their order. Private to timing/. */
#ifndef PF_ESTIMATE_TIMING_STEPS_H
#define PF_ESTIMATE_TIMING_STEPS_H

#include "estimate/timing/training.h"

/* observations.c: what logs show of one component. */

typedef struct pf_observation {
    pf_subject subject;
    pf_load load;
    double start_s; /* Unix time */
    double duration_s;
} pf_observation;

/* The usable ones, in order of start. `types` gets a bit for each type of operation that has the
 * component. For storage, the rest are counted in `left_out`. The caller frees the array. */
GArray *pf_observe(const GPtrArray *traces, const pf_model *model, pf_phase phase, unsigned *types,
                   pf_left_out *left_out);

/* For a correction, whose `duration_s` is the recorded one over the physical one. */
GArray *pf_observe_factors(const pf_trace *trace, const double *physical_s);

typedef double pf_duration_source(void *context, uint32_t row, const pf_load *load);

/* Shows each row the load that it meets, given the durations that were returned before. */
void pf_observations_play(const GArray *observations, pf_phase phase,
                          pf_duration_source *duration_of, void *context);

/* dataset.c: observations as the estimators' samples. */

typedef struct pf_dataset {
    bool *is_held_out; /* the latest rows, by which methods are judged */
    pf_samples trial;  /* its features know nothing of those */
    pf_samples whole;
} pf_dataset;

/* Also gives `part` its categories and effects. */
void pf_dataset_build(pf_dataset *data, pf_phase_model *part, pf_phase phase,
                      const GArray *observations);
void pf_dataset_clear(pf_dataset *data);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_dataset, pf_dataset_clear)

/* narrowing.c: chooses what a component's estimators get to see.
 *
 * Recorded loads flatter a model: slow transfers pile up, so load seems to explain slowness, and in
 * a run the model would only hear its own echo. So each view is judged blind, on the loads that its
 * own predictions make. */

/* Blanks the features that do not clearly help, and gives the held-out rows their blind loads.
 * `fit` gets the best trial fit: by the given estimator, unless that is NULL. False if a library
 * fails. */
bool pf_narrow(pf_fit *fit, pf_dataset *data, pf_phase phase, const GArray *observations,
               const pf_estimator *estimator);
/* The same for a correction, which sees no load. Unless it clearly beats a factor of
 * 1, `fit` is left empty. */
bool pf_narrow_correction(pf_fit *fit, pf_dataset *data, const GArray *observations);

/* selection.c: chooses and fits a method for each group of a component. */

/* With an `estimator`, every group that has the rows gets one of its own. Without, a group keeps
 * its parent's fit unless some method clearly beats that on its latest rows. False if a library
 * fails. */
bool pf_select(pf_model *model, pf_phase phase, const GArray *observations,
               const pf_estimator *estimator);

#endif
