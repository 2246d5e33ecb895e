/* Reproduces known results. A validation is a folder validation/NAME/ with an expected.json. */
#ifndef PF_JUDGES_VALIDATION_H
#define PF_JUDGES_VALIDATION_H

#include "study/runner.h"

typedef struct pf_check {
    const char *validation;
    const char *name;
    double expected;
    double obtained; /* NAN if there is no figure */
    bool ok;
    bool is_judged;     /* if not, it is only shown, and is ok if there is a figure */
    bool is_known_miss; /* it is not ok, and its expected.json says so */
} pf_check;

typedef struct pf_verdicts {
    GArray *checks;     /* pf_check */
    GPtrArray *skipped; /* names of validations that could not run, or not whole */
    GPtrArray *needs;   /* what each of those lacks */
    GPtrArray *notes;   /* what a reader of the verdicts should know */
    GStringChunk *texts;
} pf_verdicts;

pf_verdicts *pf_verdicts_new(void);
void pf_verdicts_free(pf_verdicts *verdicts);
/* Holds if `obtained` is within `tolerance` of `expected`, as a share of it. */
void pf_verdicts_add(pf_verdicts *verdicts, const char *validation, const char *name,
                     double expected, double obtained, double tolerance);

/* Holds if `obtained` is from `least` to `most`. */
void pf_verdicts_add_range(pf_verdicts *verdicts, const char *validation, const char *name,
                           double expected, double obtained, double least, double most);

/* Runs the validations `names` (the list ends with NULL), or all if there are none. `data` is the
 * folder of outside data, or NULL. A check that does not hold is a verdict, not an error. */
int pf_validate(pf_verdicts *verdicts, const pf_runner *runner, const char *const *names,
                const char *data, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_verdicts, pf_verdicts_free)

#endif
