/* Turns a rule and some files into locks, replicas and requests, and takes them back. Private to
 * catalog/. */
#ifndef PF_CATALOG_RULES_PLACEMENT_H
#define PF_CATALOG_RULES_PLACEMENT_H

#include "catalog/family.h"
#include "catalog/rules/selector.h"

typedef struct pf_placement {
    pf_selector *selector;
    pf_id rule;
    bool is_new_rule; /* Rucio counts existing replicas a little differently then */
    pf_id sibling;    /* a file whose locks the others follow; or PF_NONE */
} pf_placement;

/* Places all the files that lack locks or, if it is refused, none. */
pf_refusal pf_place(const pf_placement *how, const pf_file_runs *runs);
/* Gives one file one more lock, on an element where the rule has none. */
pf_refusal pf_place_elsewhere(pf_selector *selector, pf_id rule, pf_id file);
/* Removes the lock. If it was the replica's last, sets the tombstone and cancels any request. */
void pf_lock_release(pf_catalog *catalog, pf_id rule, pf_id replica, bool purge);
/* Whether one of the `sources` (NULL for any element) has the file AVAILABLE. */
bool pf_has_source(const pf_catalog *catalog, const pf_rse_set *sources, pf_id file);

#endif
