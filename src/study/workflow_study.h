/* A workflow by itself, as a scenario; and the search for its best set-up. */
#ifndef PF_STUDY_WORKFLOW_STUDY_H
#define PF_STUDY_WORKFLOW_STUDY_H

#include "study/runner.h"

/* `workflow` is a file, or else a generator's name. `calibration` may be NULL. The caller frees it.
 */
cJSON *pf_workflow_scenario(const char *workflow, const char *calibration);
/* "KEY=VALUE", with the workload's path in front unless KEY is the scenario's. The caller frees it.
 */
char *pf_workflow_assignment(const char *text);

enum { PF_BY_TIME, PF_BY_COST, PF_BY_ENERGY, PF_AIMS };
extern const char *const pf_aim_metrics[PF_AIMS];

typedef struct pf_advice {
    GPtrArray *setups; /* each a GStrv of the workflow's "KEY=VALUE" */
    double *figures;   /* PF_AIMS for each */
    GArray *front;     /* guint */
    guint best[PF_AIMS];
} pf_advice;

/* `fixed` ("KEY=VALUE") and `axes` ("KEY=V1,V2") end with NULL, and take the place of the usual
 * values of their keys. The caller clears *out, after a failure too. */
int pf_workflow_advise(pf_advice *out, const cJSON *scenario, const char *const *fixed,
                       const char *const *axes, pf_registry *registry, const pf_runner *runner,
                       pf_error *err);
void pf_advice_clear(pf_advice *advice);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_advice, pf_advice_clear)

#endif
