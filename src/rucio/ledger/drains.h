/* Empties storage elements as an operator does with Rucio's move-rule: each rule with a lock there
 * gets a successor that cannot use the element, and goes when that is OK. */
#ifndef PF_RUCIO_LEDGER_DRAINS_H
#define PF_RUCIO_LEDGER_DRAINS_H

#include "rucio/ledger/ledger.h"
#include "rucio/ledger/risks.h"

typedef struct pf_drains pf_drains;

pf_drains *pf_drains_new(const pf_grid *grid, pf_ledger *ledger, pf_risks *risks);
void pf_drains_free(pf_drains *drains);
/* The elements turn unwritable and greedy. `refuge` is an expression that successors may use
 * besides their own, or NULL. */
void pf_drains_begin(pf_drains *drains, const pf_rse_set *rses, const char *refuge);
void pf_drains_report(const pf_drains *drains, pf_metrics *metrics, pf_error *err);

#endif
