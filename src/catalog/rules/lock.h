/* Locks: one rule's hold on one replica. Private to catalog/. */
#ifndef PF_CATALOG_RULES_LOCK_H
#define PF_CATALOG_RULES_LOCK_H

#include "catalog/catalog.h"

/* PF_NONE if the rule has none there. */
pf_id pf_lock_find(const pf_catalog *catalog, pf_id rule, pf_id replica);
/* The rule's locks on the file, leaving out stuck ones unless `with_stuck`. */
unsigned pf_lock_count(const pf_catalog *catalog, pf_id rule, pf_id file, bool with_stuck);

/* These three keep the rule's counts and the account's usage, and touch nothing else. */
void pf_lock_add(pf_catalog *catalog, pf_id rule, pf_id replica, pf_lock_state state);
void pf_lock_remove(pf_catalog *catalog, pf_id rule, pf_id replica);
void pf_lock_set_state(pf_catalog *catalog, pf_id lock, pf_lock_state state);

/* Sets every lock on the replica, and brings their rules up to date. `error` is for STUCK. */
void pf_locks_follow(pf_catalog *catalog, pf_id replica, pf_lock_state state, const char *error);
double pf_lock_stuck_since(const pf_catalog *catalog, pf_id lock);

#endif
