/* Replication rules: so many copies of some data, on elements that match an expression. */
#ifndef PF_CATALOG_RULES_RULE_H
#define PF_CATALOG_RULES_RULE_H

#include "catalog/rules/state.h"

/* `did` is PF_NONE if it is unknown. */
pf_refusal pf_rule_add(pf_catalog *catalog, pf_did did, const pf_rule_terms *terms, pf_id *out);
/* Releases its locks, even if the rule itself is locked. */
void pf_rule_remove(pf_catalog *catalog, pf_id rule);
/* The same, because its lifetime or that of its collection is over. */
void pf_rule_expire(pf_catalog *catalog, pf_id rule);

/* The judge's work, one item a call. The first two return false when none is waiting. */
bool pf_rules_inject_next(pf_catalog *catalog);
bool pf_rules_evaluate_next(pf_catalog *catalog);
void pf_rule_repair(pf_catalog *catalog, pf_id rule);

#endif
