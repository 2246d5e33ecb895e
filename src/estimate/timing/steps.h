/* The steps of training, in their order. Private to timing/. */
#ifndef PF_ESTIMATE_TIMING_STEPS_H
#define PF_ESTIMATE_TIMING_STEPS_H

#include "estimate/timing/demand.h"
#include "estimate/timing/training.h"

#define PF_ROW_AT(rows, i) g_array_index(rows, uint32_t, i)

/* observations.c: what logs show of one component. */

typedef struct pf_observation {
    pf_subject subject;
    pf_in_flight load;
    double start_s; /* Unix time */
    double duration_s;
} pf_observation;

/* The usable ones, in order of start. They point into `demand`, which is that of the traces.
 * `types` gets a bit for each type of operation that has the component. For storage, the rest are
 * counted in `left_out`. The caller frees the array. */
GArray *pf_observe(const GPtrArray *traces, const pf_demand *demand, const pf_model *model,
                   pf_phase phase, unsigned *types, pf_left_out *left_out);
/* For a correction, whose `duration_s` is the recorded one over the physical one. */
GArray *pf_observe_factors(const pf_trace *trace, const pf_demand *demand,
                           const double *physical_s);

typedef double pf_duration_source(void *context, uint32_t row, const pf_in_flight *load);

/* Shows each row the load that it meets, given the durations that were returned before. */
void pf_observations_play(const GArray *observations, pf_phase phase,
                          pf_duration_source *duration_of, void *context);

/* dataset.c: observations as the estimators' samples.
 *
 * Cuts in time part the rows into periods. At each cut a method is fitted to the rows before it,
 * and judged on the period that follows. So all but period 0 are held out once. */

enum { PF_CUTS = 3 };

typedef struct pf_dataset {
    pf_phase phase;
    const GArray *observations;
    size_t rows;
    GArray *all;      /* uint32_t: every row */
    uint8_t *periods; /* from 0 to PF_CUTS */
    /* By cut, the features, which know nothing of the rows after it. The last are of the whole. */
    float *x[PF_CUTS + 1];
    float *y;
    uint8_t *strata;
    pf_in_flight *loads; /* as recorded */
} pf_dataset;

/* Also gives `part` its categories and effects. */
void pf_dataset_build(pf_dataset *data, pf_phase_model *part, pf_phase phase,
                      const GArray *observations);
void pf_dataset_clear(pf_dataset *data);

static inline const float *pf_dataset_row(const pf_dataset *data, int cut, uint32_t row)
{
    return data->x[cut] + (size_t)row * PF_FEATURES;
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_dataset, pf_dataset_clear)

/* tryout.c: fits one method. */

/* The bits of a view. Every view has the file's own features. */
enum { PF_SEES_WAY = 1, PF_SEES_LOAD = 2, PF_SEES_DEMAND = 4 };

typedef struct pf_method {
    const pf_estimator *estimator;
    unsigned view;
    bool halves_law; /* since slow operations also raise the load that the law is fitted to */
} pf_method;

typedef struct pf_tryout {
    pf_method method;
    pf_timing cuts[PF_CUTS];
} pf_tryout;

/* With the features of that cut, or for PF_CUTS those of the whole. False if a library fails. */
bool pf_timing_fit(pf_timing *timing, pf_method method, const pf_dataset *data, int cut,
                   const GArray *rows);
/* To those of `rows` that are before the cut, if they are enough. False if a library fails. */
bool pf_tryout_fit(pf_tryout *tryout, const pf_dataset *data, int cut, const GArray *rows,
                   guint least_rows);
/* For a held-out row. It is NAN if the cut before the row has no fit. */
pf_guess pf_tryout_guess(const pf_tryout *tryout, const pf_dataset *data, uint32_t row,
                         const pf_in_flight *load);
void pf_tryout_clear(pf_tryout *tryout);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_tryout, pf_tryout_clear)

/* narrowing.c: chooses what a component's estimators get to see.
 *
 * Recorded loads flatter a model: slow transfers pile up, so load seems to explain slowness, and in
 * a run the model would only hear its own echo. So each view is judged blind, on the loads that its
 * own predictions make. */

typedef struct pf_choice {
    pf_method method;
    /* By row, for those that are held out: */
    pf_guess *guesses;
    pf_in_flight *loads; /* the blind ones, if the method sees load */
} pf_choice;

/* `best` starts as {0}, and gets the best of the views, which are ordered from simple to rich. Its
 * estimator is the given one, unless that is NULL. False if a library fails. */
bool pf_narrow(pf_choice *best, const pf_dataset *data, const unsigned *views, size_t count,
               const pf_estimator *estimator);
/* Over all periods by that many standard errors, and in the last, whose fit is most like the final
 * one, at all. */
bool pf_guesses_beat(const pf_guess *challenger, const pf_guess *holder, const pf_dataset *data,
                     double standard_errors);
void pf_choice_clear(pf_choice *choice);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_choice, pf_choice_clear)

/* selection.c: chooses and fits a method for each group of a component. */

/* A challenger that wins by this many standard errors has clearly won. */
#define PF_CLEAR_MARGIN 2.0

typedef enum pf_own_fits {
    PF_GRID_ALONE,  /* one fit speaks for all groups */
    PF_EVERY_GROUP, /* each that has the rows gets one, by the grid's method */
    PF_WINNERS      /* a group keeps its parent's unless some estimator clearly beats that */
} pf_own_fits;

/* Gives `part` its groups. The guesses of `choice` become theirs. Without an estimator in it, the
 * target is always 0. False if a library fails. */
bool pf_select(pf_phase_model *part, const pf_dataset *data, pf_choice *choice,
               pf_own_fits own_fits);

#endif
