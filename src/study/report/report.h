/* One HTML file that needs nothing else. */
#ifndef PF_STUDY_REPORT_REPORT_H
#define PF_STUDY_REPORT_REPORT_H

#include "results/store.h"

#include <stdio.h>

/* With neither runs nor a sweep: the last run, or the sweep that it belongs to. */
typedef struct pf_report_terms {
    const char *const *runs;    /* ids or "last"; ends with NULL */
    const char *sweep;          /* or NULL */
    const char *const *figures; /* to lead with, in place of the headline ones; ends with NULL */
} pf_report_terms;

int pf_report_write(FILE *out, pf_store *store, const pf_report_terms *terms, pf_error *err);

#endif
