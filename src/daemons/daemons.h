/* All the services that act on the catalogue. They cost nothing while they have no work. */
#ifndef PF_DAEMONS_DAEMONS_H
#define PF_DAEMONS_DAEMONS_H

#include "daemons/conveyor.h"
#include "daemons/drains.h"
#include "daemons/faults.h"
#include "daemons/reaper.h"
#include "daemons/transmogrifier.h"

struct pf_daemons {
    GPtrArray *paced; /* every pf_daemon */
    pf_ledger *ledger;
    pf_risks *risks;
    pf_drains *drains;
    pf_transmogrifier *transmogrifier;
    pf_judge *judge;
    pf_routing *routing;
    pf_conveyor *conveyor;
    pf_reaper *reaper;
    pf_faults *faults;
};

/* Sets grid->daemons, which the caller frees, after a failure too. */
int pf_daemons_open(pf_grid *grid, const pf_rucio_config *config, const pf_sections *subscriptions,
                    const pf_faults_config *faults, pf_error *err);
void pf_daemons_free(pf_daemons *daemons);
/* After the run. `ran_dry` says that it ended for lack of work. */
void pf_daemons_report(pf_daemons *daemons, bool ran_dry, pf_metrics *metrics, pf_error *err);

#endif
