/* Fits knobs to a sample, by replaying it again and again.
 *
 * The cost is a negative log-likelihood: log(simulated / recorded) has a Laplace distribution,
 * which aims at the median and lets no stalled transfer pull the fit. Rows of one burst err alike,
 * so each counts for less than one. */
#ifndef PF_STUDY_CALIBRATE_GRID_FITTING_H
#define PF_STUDY_CALIBRATE_GRID_FITTING_H

#include "study/calibrate/grid/knobs.h"
#include "study/calibrate/grid/sample.h"

typedef struct pf_fitting {
    const pf_evidence *evidence;
    const pf_sample *sample;
    const pf_peaks *peaks;
    pf_knobs *knobs;
    double *residuals; /* of the knobs as they stand */
    double scale;      /* of the Laplace distribution */
    double worth;      /* of a row, beside an independent one */
    double work_left;  /* in simulated files, so that the result does not depend on the machine */
    pf_error *err;
} pf_fitting;

typedef struct pf_fit_terms {
    size_t end; /* of the rows that it may see */
    size_t most_files;
    double work;
    int rounds; /* of looking for limits */
    bool finds_deviations;
} pf_fit_terms;

/* fitting.c. It starts from where the knobs stand. */
int pf_fit_knobs(pf_knobs *knobs, const pf_evidence *evidence, const pf_fit_terms *terms,
                 pf_error *err);
/* Replays the sample with the knobs as they stand. */
int pf_fitting_try(pf_fitting *fitting, double *residuals);
/* What that takes of `work_left`. */
double pf_fitting_trial_work(const pf_fitting *fitting);
/* Of one row, and its derivative. */
double pf_row_cost(const pf_fitting *fitting, size_t row, double residual, double *slope);
double pf_fitting_cost(const pf_fitting *fitting, const double *residuals);
/* How many rows it takes to say as much as one independent row, given a value for each. */
double pf_design_effect(const pf_evidence *evidence, const pf_sample *sample, const double *values);

/* guesses.c: where a knob that is turned on starts. */
/* 0 if its rows suggest nothing. */
double pf_guess_value(const pf_fitting *fitting, const pf_knob *knob);
/* Gives every element its rates, and frees those with enough rows from their parents. */
void pf_guess_families(pf_fitting *fitting);
/* Keeps a ceiling from lying below what the log shows to have passed. */
void pf_keep_possible(const pf_fitting *fitting, pf_knob *knob);

/* descent.c: moves the knobs that are on, until `reserve` of the work is left. */
int pf_descend(pf_fitting *fitting, double reserve, bool finds_deviations);

/* limits.c: each gives how many knobs it has turned on or off, or -1. */
int pf_add_limits(pf_fitting *fitting, double reserve);
int pf_drop_limits(pf_fitting *fitting);

#endif
