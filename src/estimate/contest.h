/* Compares two sets of predictions of the same rows. */
#ifndef PF_ESTIMATE_CONTEST_H
#define PF_ESTIMATE_CONTEST_H

/* Start from {0}. */
typedef struct pf_contest {
    double count, sum, squares;
} pf_contest;

void pf_contest_add(pf_contest *contest, double holder_error, double challenger_error);
/* The challenger's mean gain, less that many of its standard errors. */
double pf_contest_lead(const pf_contest *contest, double standard_errors);

#endif
