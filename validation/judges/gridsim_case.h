/* A network case in the format of the GridSim references, as a scenario. */
#ifndef PF_JUDGES_GRIDSIM_CASE_H
#define PF_JUDGES_GRIDSIM_CASE_H

#include "formats/draft.h"

/* Flow N becomes the workload "N", from 0. What the case lacks, the scenario's checks name. */
void pf_gridsim_case_draft(pf_draft *draft, const cJSON *reference);

#endif
