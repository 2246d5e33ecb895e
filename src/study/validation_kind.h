/* The ways to check expected figures: the "kind" of an expected.json. Private to study/. */
#ifndef PF_STUDY_VALIDATION_KIND_H
#define PF_STUDY_VALIDATION_KIND_H

#include "study/validation.h"

typedef struct pf_validation {
    const char *name;
    const void *options; /* the kind's own */
    const char *data;    /* the folder of outside data, or NULL */
    pf_verdicts *verdicts;
} pf_validation;

typedef struct pf_validation_kind {
    pf_table table;
    void (*run)(const pf_validation *validation, pf_error *err);
} pf_validation_kind;

extern const pf_validation_kind pf_scenario_validation, pf_rucio_validation, pf_hybrid_validation;

#endif
