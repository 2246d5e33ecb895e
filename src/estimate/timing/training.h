/* Learns a model from logs. */
#ifndef PF_ESTIMATE_TIMING_TRAINING_H
#define PF_ESTIMATE_TIMING_TRAINING_H

#include "estimate/timing/model.h"

enum { PF_LEAST_TRAINING_ROWS = 20 };

/* Rows that teach nothing about storage. */
typedef struct pf_left_out {
    size_t out_of_order;
    size_t without_source;
    size_t without_end;
    size_t instant;
    size_t batches;
} pf_left_out;

/* `method` is "auto", "globem" or an estimator's name. `traces` holds pf_trace. The same rows give
 * the same model. The caller frees *out. On failure it is NULL. */
int pf_train(pf_model **out, const GPtrArray *traces, const char *method, pf_left_out *left_out,
             pf_error *err);
/* Learns the factor by which recorded durations differ from those of a physical model.
 * `physical_s` has, for each row, that model's time from t_start to t_end in a blind replay, or NAN
 * to leave the row out, as batches are. It fails with fewer than PF_LEAST_TRAINING_ROWS usable
 * rows. The model `is_only_noise` unless validation clearly shows that a factor helps; or where one
 * `is_expected`, only if it clearly does harm. */
int pf_train_correction(pf_model **out, const pf_trace *trace, const double *physical_s,
                        bool is_expected, pf_error *err);
int pf_train_check_method(const char *method, pf_error *err);

#endif
