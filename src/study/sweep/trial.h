/* One run of a sweep. */
#ifndef PF_STUDY_SWEEP_TRIAL_H
#define PF_STUDY_SWEEP_TRIAL_H

#include "study/runs.h"

/* It owns its texts and assignments, but for the scenario, the sweep, the database and the program.
 */
typedef struct pf_trial {
    pf_run_request request;
    pf_point_record point;
    const char *database; /* NULL to store nothing */
    const char *program;  /* its digest; NULL to have it worked out */
    int64_t seed;

    int64_t run;   /* 0 until it is stored */
    char *failure; /* why it is not done; or NULL */
    cJSON *notes;  /* of its run, as in results/notes.h; or NULL */
} pf_trial;

void pf_trial_free(void *trial);

/* Tasks, which each take a pointer to a pf_trial's pointer. */
/* Uses only its request and program. Gives {"seed", "experiment"}: a hash of all else that decides
 * the results. */
cJSON *pf_trial_check(const void *trial, const pf_runner *runner, pf_error *err);
/* Gives {"run"}, with "metrics" if it is done. */
cJSON *pf_trial_run(const void *trial, const pf_runner *runner, pf_error *err);

/* What tells one run from all others. The caller frees it. */
char *pf_trial_fingerprint(const char *experiment, int64_t seed);
/* Fails unless these give its fingerprint, since it would be pooled with runs of other inputs. */
int pf_trial_require_experiment(const pf_trial *self, const char *experiment, int64_t seed,
                                pf_error *err);

#endif
