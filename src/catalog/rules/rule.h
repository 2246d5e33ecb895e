/* Replication rules: so many copies of some data, on elements that match an expression. */
#ifndef PF_CATALOG_RULES_RULE_H
#define PF_CATALOG_RULES_RULE_H

#include "catalog/catalog.h"

/* By pf_rule_state, as Rucio spells them. */
extern const char *const pf_rule_state_names[PF_RULE_STATES];

/* `did` is PF_NONE if it is unknown. */
pf_refusal pf_rule_add(pf_catalog *catalog, pf_did did, const pf_rule_terms *terms, pf_id *out);
/* Releases its locks, even if the rule itself is locked. */
void pf_rule_remove(pf_catalog *catalog, pf_id rule);
/* The same, because its lifetime or that of its collection is over. */
void pf_rule_expire(pf_catalog *catalog, pf_id rule);
/* `expires_s` is infinite for never. A locked rule does not expire. */
void pf_rule_set_life(pf_catalog *catalog, pf_id rule, double expires_s, bool is_locked);
pf_id pf_did_first_rule(const pf_catalog *catalog, pf_did did);

#define PF_EACH_RULE(id, catalog, did)                                                             \
    for (pf_id(id) = pf_did_first_rule(catalog, did); (id); (id) = pf_rule_at(catalog, id)->next)

/* The judge's work, one item a call. The first two return false when none is waiting. */
bool pf_rules_inject_next(pf_catalog *catalog);
bool pf_rules_evaluate_next(pf_catalog *catalog);
void pf_rule_repair(pf_catalog *catalog, pf_id rule);
/* Takes a stuck rule out of the repairer's line until it changes, or puts it back. */
void pf_rule_rest(pf_catalog *catalog, pf_id rule, bool rests);

/* For the rest of the catalogue. Only the repairer takes a rule out of STUCK. */
void pf_rule_set_state(pf_catalog *catalog, pf_id rule, pf_rule_state state);
void pf_rule_set_stuck(pf_catalog *catalog, pf_id rule, const char *error);
void pf_rule_refresh(pf_catalog *catalog, pf_id rule);
void pf_rules_note_attach(pf_catalog *catalog, pf_did parent);
void pf_rules_note_detach(pf_catalog *catalog, pf_did parent, pf_did child);

#endif
