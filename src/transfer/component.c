/* Its state is the pf_grid. */
#include "engine/component.h"
#include "transfer/correction.h"
#include "transfer/figures.h"
#include "transfer/pair.h"
#include "transfer/sources/chooser.h"

extern const pf_component pf_catalog_component, pf_network_component, pf_cloud_component,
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
    grid->manager = pf_manager_new(grid, &given->transfers, &given->fts);
    pf_correction_open(grid->manager, err);
    return grid;
}

static void close_grid(void *grid)
{
    pf_sources_free(((pf_grid *)grid)->sources);
    pf_manager_free(((pf_grid *)grid)->manager);
    g_free(grid);
}

const pf_component pf_transfer_component = {
    PF_KEYS(settings, keys),
    PF_METRICS(&pf_transfer_metrics.group, &pf_model_metrics.group),
    PF_TABLES(&pf_transfer_records, &pf_decision_records, &pf_traffic_records),
    .open = open_grid,
    .audit = pf_transfers_audit,
    .report = pf_transfers_report,
    .close = close_grid};
