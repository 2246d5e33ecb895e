#include "simulation/parts/parts.h"
#include "storage/storage.h"
#include "workload/workload.h"

void pf_register_data(pf_registry *registry)
{
    PF_ROW(pf_rse_table, pf_storage_type, pf_disk_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_tape_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_bucket_storage);

    PF_ROW(pf_workload_table, pf_workload_type, pf_transfers_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_replay_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_data_taking_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_uploads_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_downloads_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_files_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_listed_files_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_copies_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_jobs_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_workflow_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_brokered_files_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_script_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_archive_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_recall_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_mount_log_workload);
    PF_ROW(pf_workload_table, pf_workload_type, pf_replicas_workload);
}
