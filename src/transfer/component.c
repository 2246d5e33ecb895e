/* Its state is the pf_grid. */
#include "engine/component.h"
#include "base/note.h"
#include "transfer/figures.h"
#include "transfer/grid.h"
#include "transfer/sources/chooser.h"

#include <math.h>

extern const pf_subsystem pf_catalog_component, pf_network_component, pf_cloud_component,
    pf_storage_component;

typedef struct settings {
    pf_section transfers, fts;
} settings;

static const pf_option keys[] = {
    {PF_KEY(settings, transfers, PF_OPT_SECTION), .table = &pf_manager_table, .fallback = "{}",
     .help = "The transfer manager."},
    {PF_KEY(settings, fts, PF_OPT_SECTION), .table = &pf_fts_table, .occasion = PF_ON_QUEUEING,
     .help = "If present, even empty, the transfer manager schedules as FTS does."},
    {0}};

static void *open_grid(const pf_assembly *assembly, const void *config, pf_error *err)
{
    (void)err;
    const settings *given = config;
    pf_grid *grid = g_new(pf_grid, 1);
    *grid = (pf_grid){.engine = assembly->engine,
                      .platform = assembly->platform,
                      .network = pf_opened(assembly, &pf_network_component),
                      .catalog = pf_opened(assembly, &pf_catalog_component),
                      .storages = pf_opened(assembly, &pf_storage_component),
                      .billing = pf_opened(assembly, &pf_cloud_component),
                      .recorder = assembly->recorder,
                      .predictors = assembly->predictors,
                      .seed = assembly->seed,
                      .duration_s = assembly->duration_s};
    grid->manager = pf_manager_new(&(pf_manager_context){grid->engine, grid->platform,
                                                         grid->network, grid->catalog,
                                                         grid->recorder, grid->billing, grid->seed},
                                   &given->transfers, &given->fts);
    return grid;
}

static void audit(void *state, pf_ending *ending, pf_error *err)
{
    const pf_grid *grid = state;
    if (!ending->is_cut_short)
        pf_manager_explain_stuck(grid->manager, isinf(grid->duration_s), err);
    pf_manager_audit(grid->manager, err);
}

static void report_models(const GPtrArray *predictors, pf_metrics *metrics, pf_error *err)
{
    double predictions = 0, outside = 0;
    for (guint i = 0; i < predictors->len; i++) {
        predictions += (double)((const pf_predictor *)predictors->pdata[i])->predictions;
        outside += (double)((const pf_predictor *)predictors->pdata[i])->outside;
    }
    pf_metrics_set(metrics, &pf_model_metrics.predictions, predictions);
    pf_metrics_set(metrics, &pf_model_metrics.outside_training, outside);
    /* A model's own log leaves a few outside too. */
    if (outside > predictions / 10)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%.0f of the %.0f learned timings were for sizes or loads outside the model's "
                "training, where it may be far off",
                outside, predictions);
}

static void report(void *state, pf_ending *ending, pf_error *err)
{
    const pf_grid *grid = state;
    pf_manager_report(grid->manager, ending->metrics, err);
    if (grid->predictors->len)
        report_models(grid->predictors, ending->metrics, err);
    bool *has_come = ending->misses.has_come;
    has_come[PF_ON_STAGING] = pf_manager_has_staged(grid->manager);
    has_come[PF_ON_QUEUEING] =
        has_come[PF_ON_STAGING] || pf_manager_has_queued(grid->manager) ||
        pf_metrics_get(ending->metrics, pf_transfer_metrics.unfinished.name) > 0;
    has_come[PF_ON_OUTAGES] = pf_manager_has_met_outage(grid->manager);
    /* Only for FTS, since a workflow's input can also fail without a transfer. */
    if (pf_metrics_get(ending->metrics, pf_transfer_metrics.failed.name) == 0)
        pf_misses_add(&ending->misses, "fts", PF_OCCASION(PF_ON_FAILURES));
}

static void close_grid(void *grid)
{
    pf_sources_free(((pf_grid *)grid)->sources);
    pf_manager_free(((pf_grid *)grid)->manager);
    g_free(grid);
}

const pf_subsystem pf_transfer_component = {
    PF_KEYS(settings, keys),
    PF_METRICS(&pf_transfer_metrics.group, &pf_model_metrics.group),
    PF_TABLES(&pf_transfer_records, &pf_decision_records, &pf_traffic_records),
    .open = open_grid,
    .audit = audit,
    .report = report,
    .close = close_grid};
