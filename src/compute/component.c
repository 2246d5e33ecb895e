#include "engine/component.h"
#include "compute/figures.h"
#include "compute/site.h"
#include "storage/cloud/billing.h"

extern const pf_subsystem pf_transfer_component;

static const pf_option keys[] = {{.key = "sites",
                                  .type = PF_OPT_LIST,
                                  .table = &pf_site_table,
                                  .occasion = PF_ON_JOBS,
                                  .help = "Where jobs run."},
                                 {0}};

static void *open_sites(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    pf_compute *compute = NULL;
    pf_compute_open(&compute, grid, config, err);
    /* Sites add the last storage that can be in a cloud region. */
    pf_billing_check_routes(grid->billing, grid->storages, err);
    return compute;
}

static void sample(void *compute, double start_s, double end_s)
{
    pf_compute_sample(compute, start_s, end_s);
}

static void report(void *compute, pf_ending *ending, pf_error *err)
{
    pf_compute_report(compute, ending->ran_dry, ending->metrics, err);
}

const pf_subsystem pf_compute_component = {
    PF_KEYS(pf_sections, keys),
    PF_METRICS(&pf_energy_metrics.group, &pf_job_metrics.group),
    PF_TABLES(&pf_job_records, &pf_site_samples),
    .opens_after_faults = true,
    .open = open_sites,
    .sample = sample,
    .report = report,
    .close = (GDestroyNotify)pf_compute_free};
