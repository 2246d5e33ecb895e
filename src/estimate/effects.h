/* An additive model of categories: a target is the sum of one effect for each term. Effects are
 * shrunk towards 0, so a rare category borrows from the coarser ones that it belongs to. */
#ifndef PF_ESTIMATE_EFFECTS_H
#define PF_ESTIMATE_EFFECTS_H

#include <glib.h>
#include <stdint.h>

typedef struct pf_categories {
    const uint32_t *ids; /* row by row, from coarse terms to fine; 0 has no effect, and no other id
                            is in two terms */
    size_t terms;
    size_t count; /* of ids */
} pf_categories;

/* By id, from the `rows` (uint32_t indices). The first term is not shrunk. The caller frees them.
 */
float *pf_effects_fit(const pf_categories *categories, const float *y, const GArray *rows);

#endif
