/* All the services that act on the catalogue. They cost nothing while they have no work. */
#ifndef PF_RUCIO_DAEMONS_H
#define PF_RUCIO_DAEMONS_H

#include "rucio/conveyor/conveyor.h"
#include "rucio/judge/judge.h"
#include "rucio/judge/transmogrifier.h"
#include "rucio/ledger/drains.h"
#include "rucio/reaper.h"

typedef struct pf_daemons {
    pf_rota rota;
    pf_ledger *ledger;
    pf_risks *risks;
    pf_drains *drains;
    pf_transmogrifier *transmogrifier;
    pf_judge *judge;
    pf_routing *routing;
    pf_conveyor *conveyor;
    pf_reaper *reaper;
} pf_daemons;

pf_daemons *pf_daemons_new(const pf_grid *grid, const pf_rucio_config *config,
                           const pf_sections *subscriptions);
void pf_daemons_free(pf_daemons *daemons);
/* After the run. `ran_dry` says that it ended for lack of work. */
void pf_daemons_report(pf_daemons *daemons, bool ran_dry, pf_metrics *metrics, pf_error *err);

#endif
