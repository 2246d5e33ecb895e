/* Chooses storage elements for a rule: by what they hold already, then by weight, within quota. */
#ifndef PF_CATALOG_RULES_SELECTOR_H
#define PF_CATALOG_RULES_SELECTOR_H

#include "catalog/catalog.h"

typedef struct pf_candidate {
    pf_id rse;
    double weight;
    double quota_bytes; /* what is left of each; infinite if there is no limit */
    double global_bytes;
    double space_bytes;

    /* For one choice. The caller sets these, and choosing resets them. */
    double held_bytes;
    int64_t sighting; /* of two that hold as much, the lower comes first */
    bool is_preferred;
    bool is_excluded;
} pf_candidate;

/* Start from {0}. */
typedef struct pf_selector {
    pf_catalog *catalog;
    GArray *candidates;        /* by rising id */
    GArray *chosen;            /* ids */
    const pf_rse_set *sources; /* the rule's, or NULL for any */
    bool seeks_room;
} pf_selector;

/* Checks the terms in Rucio's order. Clear the selector whatever it returns. */
pf_refusal pf_selector_open(pf_selector *selector, pf_catalog *catalog, const pf_rule_terms *terms);
void pf_selector_clear(pf_selector *selector);
/* NULL if the element is no candidate. */
pf_candidate *pf_selector_find(const pf_selector *selector, pf_id rse);

/* Fills `chosen` with `copies` elements for a unit of `bytes`, and charges them. Preferred ones
 * come first: by what they hold if `by_holding`, otherwise drawn by weight like the rest. */
pf_refusal pf_selector_choose(pf_selector *selector, double bytes, int64_t copies, bool by_holding);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_selector, pf_selector_clear)

#endif
