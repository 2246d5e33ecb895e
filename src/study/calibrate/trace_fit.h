/* From a trace to a scenario that generates traffic like it. */
#ifndef PF_STUDY_CALIBRATE_TRACE_FIT_H
#define PF_STUDY_CALIBRATE_TRACE_FIT_H

#include "estimate/law_fit.h"
#include "formats/draft.h"
#include "formats/logs/trace.h"

/* What became of one quantity of one link. */
typedef struct pf_link_fit {
    const char *source; /* both are the trace's */
    const char *destination;
    const char *quantity;
    size_t count;
    const char *chosen; /* a law, "empirical" or "fixed" */
    pf_law_fit laws;
} pf_link_fit;

/* Appends a pf_link_fit to `fits` for each distribution that it writes. */
int pf_fit_trace(pf_draft *draft, const pf_trace *trace, GArray *fits, pf_error *err);

#endif
