/* Writes down what becomes of rules and replicas: their rows, metrics and notes. */
#ifndef PF_RUCIO_LEDGER_LEDGER_H
#define PF_RUCIO_LEDGER_LEDGER_H

#include "transfer/grid.h"

typedef struct pf_ledger pf_ledger;

pf_ledger *pf_ledger_new(const pf_grid *grid);
void pf_ledger_free(pf_ledger *ledger);

/* Adds a rule on data that exists; or notes its refusal, and returns PF_NONE. */
pf_id pf_ledger_add_rule(pf_ledger *ledger, pf_did did, const pf_rule_terms *terms);
void pf_ledger_note_refusal(pf_ledger *ledger, const char *did, const pf_rule_terms *terms,
                            pf_refusal refusal);
/* A new file found no place. */
void pf_ledger_note_rejected_file(pf_ledger *ledger);

/* After the run. Lists the rules that are stuck; with `ran_dry`, those still replicating too,
 * which otherwise are only counted. */
void pf_ledger_report(pf_ledger *ledger, bool ran_dry, pf_metrics *metrics, pf_error *err);

#endif
