#include "rucio/daemons.h"

pf_daemons *pf_daemons_new(const pf_grid *grid, const pf_rucio_config *config,
                           const pf_sections *subscriptions)
{
    pf_daemons *daemons = g_new0(pf_daemons, 1);
    grid->catalog->access_moves_tombstone = config->access_moves_tombstone;
    daemons->rota = (pf_rota){grid, g_ptr_array_new()};
    daemons->ledger = pf_ledger_new(grid);
    daemons->risks = pf_risks_new(grid);
    daemons->drains = pf_drains_new(grid, daemons->ledger, daemons->risks);
    /* When rounds coincide they run in this order, which is the order of a file's way. */
    daemons->transmogrifier =
        pf_transmogrifier_new(&daemons->rota, config, subscriptions, daemons->ledger);
    daemons->routing = pf_routing_new(grid, config);
    daemons->judge = pf_judge_new(&daemons->rota, config, daemons->routing);
    daemons->conveyor = pf_conveyor_new(&daemons->rota, config, daemons->routing);
    daemons->reaper = pf_reaper_new(grid, &config->reaper);
    return daemons;
}

void pf_daemons_free(pf_daemons *daemons)
{
    if (!daemons)
        return;
    pf_reaper_free(daemons->reaper);
    pf_conveyor_free(daemons->conveyor);
    pf_judge_free(daemons->judge);
    pf_routing_free(daemons->routing);
    pf_transmogrifier_free(daemons->transmogrifier);
    pf_drains_free(daemons->drains);
    pf_risks_free(daemons->risks);
    pf_ledger_free(daemons->ledger);
    g_ptr_array_unref(daemons->rota.daemons);
    g_free(daemons);
}

void pf_daemons_report(pf_daemons *daemons, bool ran_dry, pf_metrics *metrics, pf_error *err)
{
    pf_ledger_report(daemons->ledger, ran_dry, metrics, err);
    pf_conveyor_report(daemons->conveyor, metrics);
    pf_risks_report(daemons->risks, metrics);
    pf_drains_report(daemons->drains, metrics, err);
    pf_reaper_report(daemons->reaper, metrics, err);
    pf_throttler_report(daemons->conveyor->throttler, err);
    pf_transmogrifier_report(daemons->transmogrifier, err);
}
