/* Gives each new collection the rules of the subscriptions that it matches. */
#ifndef PF_RUCIO_JUDGE_TRANSMOGRIFIER_H
#define PF_RUCIO_JUDGE_TRANSMOGRIFIER_H

#include "rucio/config.h"
#include "rucio/ledger/ledger.h"

typedef struct pf_transmogrifier pf_transmogrifier;

/* An item of the scenario's "subscriptions". */
extern const pf_table pf_subscription_table;

pf_transmogrifier *pf_transmogrifier_new(const pf_rota *rota, const pf_rucio_config *config,
                                         const pf_sections *subscriptions, pf_ledger *ledger);
void pf_transmogrifier_free(pf_transmogrifier *transmogrifier);
/* Names the subscriptions that had no effect. */
void pf_transmogrifier_report(const pf_transmogrifier *transmogrifier, pf_error *err);

#endif
