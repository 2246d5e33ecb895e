#include "simulation/components.h"

#include "broker/figures.h"
#include "compute/figures.h"
#include "rucio/figures.h"
#include "simulation/figures.h"
#include "storage/cloud/figures.h"
#include "storage/tape/figures.h"
#include "transfer/figures.h"
#include "workload/figures.h"

pf_schema *pf_whole_schema(void)
{
    const pf_metric_group *const groups[] = {
        &pf_transfer_metrics.group, &pf_rucio_metrics.group,    &pf_tape_metrics.group,
        &pf_broker_metrics.group,   &pf_blocks_metrics.group,   &pf_workflow_metrics.group,
        &pf_energy_metrics.group,   &pf_job_metrics.group,      &pf_cloud_metrics.group,
        &pf_download_metrics.group, &pf_workload_metrics.group, &pf_replay_metrics.group,
        &pf_model_metrics.group,    &pf_series_metrics.group,   &pf_run_metrics.group};
    const pf_record_type *const tables[] = {
        &pf_transfer_records, &pf_decision_records,  &pf_traffic_records,  &pf_rule_records,
        &pf_deletion_records, &pf_risk_records,      &pf_mount_records,    &pf_stage_records,
        &pf_tape_samples,     &pf_bill_records,      &pf_job_records,      &pf_site_samples,
        &pf_forecast_records, &pf_placement_records, &pf_duration_records, &pf_link_samples,
        &pf_storage_samples};
    pf_schema *schema = pf_schema_new();
    for (size_t i = 0; i < G_N_ELEMENTS(groups); i++)
        pf_schema_add_metrics(schema, groups[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        g_ptr_array_add(schema->tables, (void *)tables[i]);
    return schema;
}
