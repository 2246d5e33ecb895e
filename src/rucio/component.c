#include "engine/component.h"
#include "rucio/accounts.h"
#include "rucio/daemons.h"
#include "rucio/figures.h"
#include "transfer/sources/chooser.h"

extern const pf_component pf_transfer_component;

typedef struct settings {
    pf_section rucio;
    pf_sections accounts, subscriptions;
} settings;

static const pf_option keys[] = {
    {PF_KEY(settings, rucio, PF_OPT_SECTION), .table = &pf_rucio_table, .fallback = "{}",
     .help = "The daemons that act on rules."},
    {PF_KEY(settings, accounts, PF_OPT_LIST), .table = &pf_account_table,
     .help = "Owners of rules, beside root."},
    {PF_KEY(settings, subscriptions, PF_OPT_LIST), .table = &pf_subscription_table,
     .help = "Rules for collections yet to come."},
    {0}};

static void *open_daemons(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const settings *given = config;
    const pf_rucio_config *rucio = given->rucio.values;
    pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    pf_accounts_add(grid->catalog, &given->accounts);
    /* Every reader goes by Rucio's distances and choice of a source, unless it has its own. */
    grid->sources = pf_sources_new(
        grid, pf_distances_new(grid->catalog, &rucio->distances, rucio->default_distance),
        &rucio->source_selection, cJSON_HasObjectItem(assembly->document->root, "broker"), err);
    grid->catalog->access_moves_tombstone = rucio->access_moves_tombstone;
    pf_daemons *daemons = g_new0(pf_daemons, 1);
    daemons->rota = (pf_rota){grid, g_ptr_array_new()};
    daemons->ledger = pf_ledger_new(grid);
    daemons->risks = pf_risks_new(grid);
    daemons->drains = pf_drains_new(grid, daemons->ledger, daemons->risks);
    /* When rounds coincide they run in this order, which is the order of a file's way. */
    daemons->transmogrifier =
        pf_transmogrifier_new(&daemons->rota, rucio, &given->subscriptions, daemons->ledger);
    daemons->routing = pf_routing_new(grid, rucio);
    daemons->judge = pf_judge_new(&daemons->rota, rucio, daemons->routing);
    daemons->conveyor = pf_conveyor_new(&daemons->rota, rucio, daemons->routing);
    daemons->reaper = pf_reaper_new(grid, &rucio->reaper);
    return daemons;
}

static void close_daemons(void *state)
{
    pf_daemons *daemons = state;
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

static void report(void *state, pf_ending *ending, pf_error *err)
{
    const pf_daemons *daemons = state;
    pf_ledger_report(daemons->ledger, ending->ran_dry, ending->metrics, err);
    pf_conveyor_report(daemons->conveyor, ending->metrics);
    pf_risks_report(daemons->risks, ending->metrics);
    pf_drains_report(daemons->drains, ending->metrics, err);
    pf_reaper_report(daemons->reaper, ending->metrics, err);
    pf_throttler_report(daemons->conveyor->throttler, err);
    pf_transmogrifier_report(daemons->transmogrifier, err);
}

static void review(void *state, pf_ending *ending, pf_error *err)
{
    const pf_daemons *daemons = state;
    bool *has_come = ending->misses.has_come;
    has_come[PF_ON_RULES] =
        daemons->rota.grid->catalog->rules_created ||
        pf_metrics_get(ending->metrics, pf_rucio_metrics.rules_refused.name) > 0;
    has_come[PF_ON_STUCK_RULES] =
        pf_metrics_get(ending->metrics, pf_rucio_metrics.rules_ever_stuck.name) > 0;
    has_come[PF_ON_REAPING] = pf_reaper_has_had_work(daemons->reaper);
    pf_sources_note_doubts(daemons->rota.grid->sources, &ending->misses, err);
    pf_conveyor_note_doubts(daemons->conveyor, err);
    for (guint i = 0; i < daemons->rota.daemons->len; i++) {
        const pf_daemon *daemon = daemons->rota.daemons->pdata[i];
        pf_daemon_note_pace(daemon, ending->metrics, err);
        if (!daemon->has_had_work)
            pf_misses_add(&ending->misses, daemon->section->path, PF_OCCASION(PF_ON_DAEMON_WORK));
    }
}

const pf_component pf_rucio_component = {
    PF_KEYS(settings, keys),
    PF_METRICS(&pf_rucio_metrics.group),
    PF_TABLES(&pf_rule_records, &pf_deletion_records, &pf_risk_records),
    .open = open_daemons,
    .report = report,
    .review = review,
    .close = close_daemons};
