/* An OptorSim set-up as a scenario. */
#ifndef PF_BASELINES_OPTORSIM_IMPORT_IMPORT_H
#define PF_BASELINES_OPTORSIM_IMPORT_IMPORT_H

#include "formats/draft.h"

/* `changes` is an object of parameters that win over the file's, or NULL. */
int pf_import_optorsim(pf_draft *draft, const char *path, const cJSON *changes, pf_error *err);

#endif
