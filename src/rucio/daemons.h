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

#endif
