/* Keys that a sweep varied, and that changed nothing. */
#ifndef PF_STUDY_SWEEP_IDLE_AXES_H
#define PF_STUDY_SWEEP_IDLE_AXES_H

#include "study/sweep/sweep.h"

void pf_sweep_note_idle_axes(const pf_sweep *sweep, pf_error *err);

#endif
