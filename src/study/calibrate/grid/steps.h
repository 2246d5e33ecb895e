/* The steps of a calibration, in their order. */
#ifndef PF_STUDY_CALIBRATE_GRID_STEPS_H
#define PF_STUDY_CALIBRATE_GRID_STEPS_H

#include "study/calibrate/grid/fitting.h"

/* Of the rows, by time. Methods are chosen within this part, and the rest is the blind test. */
#define PF_KNOWN_SHARE 0.8

/* Fails if the caller has asked to stop. */
int pf_calibration_report(const pf_evidence *evidence, double share, pf_error *err);

/* A value for the scenario's "fitted": its key for --set, and the ends of its 90% range. */
typedef struct pf_fitted_value {
    const char *key;
    pf_unit unit;
    double value, low, high;
    const char *owner; /* the link or pair, where the key has only an index; or NULL */
} pf_fitted_value;

/* The 95th percentile of the normal distribution. */
#define PF_DEVIATIONS_OF_A_RANGE 1.645

/* measures.c: what the first `rows` show without a simulation. Each adds it to `scenario`, unless
 * the user has given it, and accounts for it unless `account` is NULL. */
void pf_measure_checksums(cJSON *scenario, const pf_evidence *evidence, size_t rows,
                          pf_calibration *account);
/* Returns whether the rows wait for slots, and the scenario now knows how many there are. */
bool pf_measure_slots(cJSON *scenario, const pf_evidence *evidence, size_t rows,
                      pf_calibration *account);
void pf_measure_failures(cJSON *scenario, const pf_evidence *evidence, pf_calibration *account);

/* methods.c: *out is the best method's knobs, from fewer rows than `known`. The rows that scored it
 * get their log(simulated / recorded) in `residuals`. */
int pf_choose_method(pf_knobs *out, const pf_evidence *evidence, size_t known, double *residuals,
                     pf_error *err);
const char *pf_method_words(pf_grid_form method);

/* blind.c */
/* Learns from the first `rows`. *out is NULL if they do not suit a correction. */
int pf_learn_correction(pf_model **out, const pf_evidence *evidence, const pf_knobs *knobs,
                        size_t rows, pf_error *err);
/* Replays the rows from `known` on, as a user would, and scores that and the naive guess. */
int pf_test_blind(pf_calibration *calibration, const pf_evidence *evidence, const pf_knobs *knobs,
                  size_t known, double *residuals, pf_error *err);
/* The standard deviation of the median residual from one period to the next. */
double pf_drift_of(const pf_evidence *evidence, const double *residuals);

/* account.c */
void pf_account_value(pf_calibration *account, const pf_fitted_value *fitted);
/* `keys` are from pf_knobs_scenario. */
void pf_account_knobs(pf_calibration *account, const pf_evidence *evidence, const pf_knobs *knobs,
                      char *const *keys);
/* The limits that the logs never reached, and how far they went. */
void pf_account_peaks(pf_calibration *account, const pf_evidence *evidence, const pf_knobs *knobs);

#endif
