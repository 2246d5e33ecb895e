#include "engine/component.h"
#include "rucio/accounts.h"
#include "rucio/daemons.h"
#include "rucio/figures.h"
#include "transfer/sources/chooser.h"

extern const pf_subsystem pf_transfer_component;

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
    return pf_daemons_new(grid, rucio, &given->subscriptions);
}

static void report(void *daemons, pf_ending *ending, pf_error *err)
{
    pf_daemons_report(daemons, ending->ran_dry, ending->metrics, err);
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

const pf_subsystem pf_rucio_component = {
    PF_KEYS(settings, keys),
    PF_METRICS(&pf_rucio_metrics.group),
    PF_TABLES(&pf_rule_records, &pf_deletion_records, &pf_risk_records),
    .open = open_daemons,
    .report = report,
    .review = review,
    .close = (GDestroyNotify)pf_daemons_free};
