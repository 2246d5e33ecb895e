/* What a trained model adds to the physical timings: a factor on each transfer's own time. */
#ifndef PF_TRANSFER_CORRECTION_H
#define PF_TRANSFER_CORRECTION_H

#include "transfer/manager.h"

/* Opens the model that the manager's settings name, if any. */
int pf_correction_open(pf_manager *manager, pf_error *err);
/* For an attempt whose flow starts. It is 1 without a correction, and where an end has a whole
 * model of its own. */
double pf_correction_factor(pf_passage *passage);
void pf_correction_note_doubts(const pf_manager *manager, pf_error *err);

#endif
