/* A rule's state and lifetime, which change no lock. */
#ifndef PF_CATALOG_RULES_STATE_H
#define PF_CATALOG_RULES_STATE_H

#include "catalog/catalog.h"

/* By pf_rule_state, as Rucio spells them. */
extern const char *const pf_rule_state_names[PF_RULE_STATES];

pf_id pf_did_first_rule(const pf_catalog *catalog, pf_did did);

#define PF_EACH_RULE(id, catalog, did)                                                             \
    for (pf_id(id) = pf_did_first_rule(catalog, did); (id); (id) = pf_rule_at(catalog, id)->next)

/* `expires_s` is infinite for never. A locked rule does not expire. */
void pf_rule_set_life(pf_catalog *catalog, pf_id rule, double expires_s, bool is_locked);
/* Takes a stuck rule out of the repairer's line until it changes, or puts it back. */
void pf_rule_rest(pf_catalog *catalog, pf_id rule, bool rests);

/* For the rest of the catalogue. Only the repairer takes a rule out of STUCK. */
void pf_rule_set_state(pf_catalog *catalog, pf_id rule, pf_rule_state state);
void pf_rule_set_stuck(pf_catalog *catalog, pf_id rule, const char *error);
void pf_rule_follow_locks(pf_catalog *catalog, pf_id rule);
void pf_rule_refresh(pf_catalog *catalog, pf_id rule);

#endif
