/* Observations as the estimators' samples. Private to timing/. */
#ifndef PF_ESTIMATE_TIMING_DATASET_H
#define PF_ESTIMATE_TIMING_DATASET_H

#include "estimate/timing/observations.h"

typedef struct pf_dataset {
    bool *is_held_out; /* the latest rows, by which methods are judged */
    pf_samples trial;  /* its features know nothing of those */
    pf_samples whole;
} pf_dataset;

/* Also gives `part` its categories and effects. */
void pf_dataset_build(pf_dataset *data, pf_component_model *part, pf_component component,
                      const GArray *observations);
void pf_dataset_clear(pf_dataset *data);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_dataset, pf_dataset_clear)

#endif
