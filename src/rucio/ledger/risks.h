/* Follows files that a fault or a drain has left with a single copy, until they have another. */
#ifndef PF_RUCIO_LEDGER_RISKS_H
#define PF_RUCIO_LEDGER_RISKS_H

#include "transfer/grid.h"

typedef struct pf_risks pf_risks;

pf_risks *pf_risks_new(const pf_grid *grid);
void pf_risks_free(pf_risks *risks);
/* The file has no copy but on elements that are being drained, such as `rse`. */
void pf_risks_note_drain(pf_risks *risks, pf_id file, pf_id rse);
void pf_risks_report(pf_risks *risks, pf_metrics *metrics);

#endif
