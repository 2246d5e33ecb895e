/* The ways to check expected figures: the "kind" of an expected.json. Private to this folder. */
#ifndef PF_JUDGES_KIND_H
#define PF_JUDGES_KIND_H

#include "judges/validation.h"

typedef struct pf_validation {
    const char *name;
    const void *options; /* the kind's own */
    const char *data;    /* the folder of outside data, or NULL */
    pf_verdicts *verdicts;
    const pf_runner *runner;
} pf_validation;

typedef struct pf_validation_kind {
    pf_table table;
    void (*run)(const pf_validation *validation, pf_error *err);
} pf_validation_kind;

/* That folder of the outside data, or NULL if it is not there. The caller frees the path. */
char *pf_validation_data(const pf_validation *validation, const char *folder);
/* `need` says what it lacks. */
void pf_validation_skip(const pf_validation *validation, const char *need);

extern const pf_validation_kind pf_workflow_validation, pf_packet_validation, pf_gridsim_validation,
    pf_optorsim_validation, pf_scenario_validation, pf_rucio_validation, pf_hybrid_validation,
    pf_testbed_validation;

#endif
