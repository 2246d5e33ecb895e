/* How the operations in flight lengthen a time. It is their only way into a prediction.
 *
 * The time is multiplied by powers of n, of (n + 7) / 8 and of (n + 63) / 64, for the n in flight
 * at each end and on the link. No exponent is negative, and together they are at most 1. So n times
 * the load makes an operation no faster, and at most n times as slow, whatever the log seemed to
 * show.
 */
#ifndef PF_ESTIMATE_TIMING_LOAD_LAW_H
#define PF_ESTIMATE_TIMING_LOAD_LAW_H

#include "estimate/fit.h"

enum { PF_PLACES = 3, PF_KNEES = 3, PF_LAW_TERMS = PF_PLACES * PF_KNEES };

/* What one operation meets. */
typedef struct pf_in_flight {
    float counts[PF_PLACES]; /* at the source, at the destination and on the link, with itself */
    float bytes;             /* its own */
} pf_in_flight;

/* All zero is the law of a time that load does not change. */
typedef struct pf_load_law {
    float exponents[PF_LAW_TERMS];
    float most[PF_PLACES]; /* a higher load counts as this */
    /* A small file's time is mostly set-up. At this size the exponents are halved; 0 for none. */
    float half_bytes;
} pf_load_law;

/* Least squares on the `rows` (uint32_t), beside a linear fit of the columns that are not hidden.
 */
pf_load_law pf_load_law_fit(const pf_samples *samples, const pf_in_flight *loads,
                            const GArray *rows);
/* The logarithm of the factor. */
double pf_load_law_at(const pf_load_law *law, const pf_in_flight *load);
bool pf_load_law_is_sound(const pf_load_law *law);

#endif
