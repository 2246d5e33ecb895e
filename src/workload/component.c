/* Its state is the pf_services. */
#include "engine/component.h"
#include "workload/figures.h"
#include "workload/workload.h"

extern const pf_component pf_transfer_component, pf_rucio_component, pf_broker_component,
    pf_compute_component;

static const pf_option keys[] = {{.key = "workloads",
                                  .type = PF_OPT_LIST,
                                  .table = &pf_workload_table,
                                  .help = "What users do."},
                                 {0}};

static void *open_workloads(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_sections *configs = config;
    pf_services *services = g_new(pf_services, 1);
    *services = (pf_services){.grid = pf_opened(assembly, &pf_transfer_component),
                              .rucio = pf_opened(assembly, &pf_rucio_component),
                              .broker = pf_opened(assembly, &pf_broker_component),
                              .compute = pf_opened(assembly, &pf_compute_component),
                              .workloads = g_ptr_array_new_with_free_func(pf_workload_free)};
    for (size_t i = 0; i < configs->count; i++) {
        pf_workload *workload = NULL;
        pf_workload_open(&workload, services, &configs->items[i], i, assembly->traces->pdata[i],
                         err);
        g_ptr_array_add(services->workloads, workload);
    }
    return services;
}

static void report(void *state, pf_ending *ending, pf_error *err)
{
    const pf_services *services = state;
    for (guint i = 0; i < services->workloads->len; i++) {
        const pf_workload *workload = services->workloads->pdata[i];
        pf_workload_report(workload, ending->metrics, err);
        pf_misses_add(&ending->misses, workload->path, workload->missed);
    }
}

static void close_workloads(void *services)
{
    g_ptr_array_unref(((pf_services *)services)->workloads);
    g_free(services);
}

const pf_component pf_workload_component = {
    PF_KEYS(pf_sections, keys),
    PF_METRICS(&pf_blocks_metrics.group, &pf_workflow_metrics.group, &pf_workload_metrics.group,
               &pf_replay_metrics.group),
    PF_TABLES(&pf_duration_records),
    .open = open_workloads,
    .report = report,
    .close = close_workloads};
