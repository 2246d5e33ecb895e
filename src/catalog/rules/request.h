/* Requests: the catalogue's demands on the conveyor. There is at most one for each replica.
 * Whoever takes up a request ends it once, with pf_request_succeed, _fail or _discard. */
#ifndef PF_CATALOG_RULES_REQUEST_H
#define PF_CATALOG_RULES_REQUEST_H

#include "catalog/catalog.h"

/* The replica, which has no request, turns COPYING. `like` gives account, activity, sources and
 * priority. Nobody is told: the caller takes the request up itself. */
pf_id pf_request_open(pf_catalog *catalog, pf_id replica, const pf_request *like);
/* Opens one on the rule's terms, and announces it. Rucio counts a repair as the first retry. */
void pf_request_for_rule(pf_catalog *catalog, pf_id replica, const pf_rule *rule, bool is_repair);
/* Asks for an unlocked copy that the reaper may take, unless one is there or on its way. Returns
 * the new replica, or PF_NONE. */
pf_id pf_request_cached_copy(pf_catalog *catalog, pf_id file, pf_id rse, const pf_request *like);

void pf_request_succeed(pf_catalog *catalog, pf_id request);
/* Counts a failed attempt. If it has had fewer than `most_retries`, it stays open and true is
 * returned; otherwise it is given up. `error` outlives the catalogue. */
bool pf_request_fail(pf_catalog *catalog, pf_id request, unsigned most_retries, const char *error);

/* Cuts the request loose from its replica, and announces that. */
void pf_request_cancel(pf_catalog *catalog, pf_id request);
/* Frees a cancelled request. */
void pf_request_discard(pf_catalog *catalog, pf_id request);

#endif
