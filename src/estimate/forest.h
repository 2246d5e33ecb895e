/* Sums of regression trees, grown by XGBoost.
 *
 * The numbers are, for each tree, its count of nodes and the nodes. A node is a
 * column (-1 for a leaf), a threshold or the leaf's value, and the index of its right child. Its
 * left child, for values below the threshold, is the next node. */
#ifndef PF_ESTIMATE_FOREST_H
#define PF_ESTIMATE_FOREST_H

#include "estimate/estimator.h"

/* Sets each row's weight from its residual so far. */
typedef void pf_weighing(float *weights, const float *residuals, size_t rows);

/* Each tree is a weighted least-squares fit to what the earlier ones leave. `settings` are
 * XGBoost's, as name, value, name, value, NULL. */
bool pf_forest_grow(GArray *numbers, const pf_matrix *data, const char *const *settings, int trees,
                    pf_weighing *weigh);
double pf_forest_predict(pf_numbers numbers, const float *x, size_t columns);
bool pf_forest_is_sound(pf_numbers numbers, size_t columns);

#endif
