#include "simulation/parts.h"

#include "compute/access_pattern.h"
#include "compute/scheduler.h"
#include "compute/staging.h"
#include "compute/workflow/generators.h"
#include "formats/importer.h"
#include "network/network_model.h"
#include "policy/eviction.h"
#include "policy/source.h"
#include "storage/storage.h"
#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"
#include "workload/jobs/job_policies.h"
#include "workload/script/steps.h"
#include "workload/tape/recall_order.h"
#include "workload/workload.h"

static void add_models(pf_registry *registry)
{
    PF_ROW(pf_network_table, pf_network_model, pf_model_flow);
    PF_ROW(pf_network_table, pf_network_model, pf_model_tcp);
    PF_ROW(pf_network_table, pf_network_model, pf_model_cm02);
    PF_ROW(pf_network_table, pf_network_model, pf_model_lv08);
    PF_ROW(pf_network_table, pf_network_model, pf_model_ns3);

    PF_ROW(pf_rse_table, pf_storage_type, pf_disk_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_tape_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_bucket_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_striped_storage);
    PF_ROW(pf_unlisted_table, pf_storage_type, pf_disk_storage);

    PF_ROW(pf_drive_model_table, pf_drive_model, pf_positional_drive);
    PF_ROW(pf_drive_model_table, pf_drive_model, pf_empirical_drive);

    PF_ROW(pf_workflow_storage_table, pf_table, pf_striped_table);
    PF_ROW(pf_workflow_storage_table, pf_table, pf_no_storage);

    PF_ROW(pf_importer_table, pf_importer, pf_model_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_workflow_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_scenario_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_calibration_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_prices_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_graphml_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_simgrid_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_dump_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_listing_importer);
}

static void add_policies(pf_registry *registry)
{
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_by_tombstone);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_lru);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_lfu);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_fifo);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_largest);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_unpopular);

    PF_ROW(pf_source_table, pf_source_policy, pf_source_rucio);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_least_latency);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_least_loaded);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_forecast);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_cheapest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_nearest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_quickest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_oldest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_random);

    PF_ROW(pf_staging_table, pf_staging, pf_direct_staging);
    PF_ROW(pf_staging_table, pf_staging, pf_carousel_staging);

    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_shortest_queue_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_random_job_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_access_cost_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_most_free_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_locality_scheduler);

    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_oldest_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_dcache_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_cta_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_endit_scheduler);

    PF_ROW(pf_recall_order_table, pf_recall_order, pf_dataset_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_random_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_tapes_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_window_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_iterative_order);

    PF_ROW(pf_job_input_table, pf_input_choice, pf_file_inputs);
    PF_ROW(pf_job_input_table, pf_input_choice, pf_dataset_inputs);
    PF_ROW(pf_job_input_table, pf_input_choice, pf_listed_inputs);

    PF_ROW(pf_access_pattern_table, pf_access_order, pf_sequential_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_uniform_order_of_reads);
}

static void add_work(pf_registry *registry)
{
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

    PF_ROW(pf_step_table, pf_step, pf_step_add_files);
    PF_ROW(pf_step_table, pf_step, pf_step_add_collection);
    PF_ROW(pf_step_table, pf_step, pf_step_attach);
    PF_ROW(pf_step_table, pf_step, pf_step_detach);
    PF_ROW(pf_step_table, pf_step, pf_step_close);
    PF_ROW(pf_step_table, pf_step, pf_step_touch);
    PF_ROW(pf_step_table, pf_step, pf_step_lose);
    PF_ROW(pf_step_table, pf_step, pf_step_add_rule);
    PF_ROW(pf_step_table, pf_step, pf_step_delete_rule);
    PF_ROW(pf_step_table, pf_step, pf_step_update_rule);
    PF_ROW(pf_step_table, pf_step, pf_step_set_limits);
    PF_ROW(pf_step_table, pf_step, pf_step_set_availability);
    PF_ROW(pf_step_table, pf_step, pf_step_set_quota);
    PF_ROW(pf_step_table, pf_step, pf_step_set_slots);
    PF_ROW(pf_step_table, pf_step, pf_step_set_drives);
    PF_ROW(pf_step_table, pf_step, pf_step_drain);

    PF_ROW(pf_generator_table, pf_generator, pf_pipeline_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_reduce_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_broadcast_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_blast_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_montage_shape);
}

pf_registry *pf_core_registry(void)
{
    pf_registry *registry = pf_registry_new();
    add_models(registry);
    add_policies(registry);
    add_work(registry);
    return registry;
}
