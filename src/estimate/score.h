/* How far predictions are from what was recorded. One figure alone can be gamed: always
 * answering too little scores a good median error, and shows in the other two. */
#ifndef PF_ESTIMATE_SCORE_H
#define PF_ESTIMATE_SCORE_H

#include <stddef.h>

typedef struct pf_score {
    size_t count;
    double median_error; /* of |predicted - recorded| / recorded */
    double bias;         /* median of predicted / recorded */
    double ks_distance;  /* the widest gap between the two cumulative distributions */
} pf_score;

/* Every recorded value is positive. With no pairs the figures are NAN. */
pf_score pf_score_pairs(const double *predicted, const double *recorded, size_t count);

#endif
