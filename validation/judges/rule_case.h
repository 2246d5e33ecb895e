/* One script of rules, run on the catalogue with single passes of the daemons, and with the
 * outcomes of transfers given. docs/validation.md describes the format. */
#ifndef PF_JUDGES_RULE_CASE_H
#define PF_JUDGES_RULE_CASE_H

#include "base/options/document.h"
#include "catalog/catalog.h"

/* The state after its last step, in the shape of its "expect"; NULL on failure. */
cJSON *pf_rule_case_run(const cJSON *json, const char *where, pf_error *err);
/* Adds all of that but "errors" to `state`. */
void pf_rule_case_describe(cJSON *state, const pf_catalog *catalog);

#endif
