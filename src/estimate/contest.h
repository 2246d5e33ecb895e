/* Compares two sets of predictions of the same rows.
 *
 * Rows that are close in time share their luck, so standard errors come from stretches of rows. */
#ifndef PF_ESTIMATE_CONTEST_H
#define PF_ESTIMATE_CONTEST_H

#include <stddef.h>

enum { PF_STRETCHES = 12 };

/* Start from {.rows = the number that will be added, in order of time}. */
typedef struct pf_contest {
    size_t rows;
    size_t added;
    double gains[PF_STRETCHES];
    double counts[PF_STRETCHES];
} pf_contest;

void pf_contest_add(pf_contest *contest, double holder_error, double challenger_error);
/* The challenger's mean gain, less that many of its standard errors. It is 0 with fewer than two
 * rows. */
double pf_contest_lead(const pf_contest *contest, double standard_errors);

#endif
