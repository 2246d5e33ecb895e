#include "compute/access_pattern.h"
#include "compute/scheduler.h"
#include "compute/workflow/generators.h"
#include "simulation/parts/parts.h"
#include "workload/jobs/job_policies.h"

void pf_register_jobs(pf_registry *registry)
{
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_shortest_queue_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_random_job_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_access_cost_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_most_free_scheduler);
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_locality_scheduler);

    PF_ROW(pf_job_input_table, pf_input_choice, pf_file_inputs);
    PF_ROW(pf_job_input_table, pf_input_choice, pf_dataset_inputs);
    PF_ROW(pf_job_input_table, pf_input_choice, pf_listed_inputs);

    PF_ROW(pf_access_pattern_table, pf_access_order, pf_sequential_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_uniform_order_of_reads);

    PF_ROW(pf_generator_table, pf_generator, pf_pipeline_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_reduce_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_broadcast_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_blast_shape);
    PF_ROW(pf_generator_table, pf_generator, pf_montage_shape);

    PF_ROW(pf_rse_table, pf_storage_type, pf_striped_storage);

    PF_ROW(pf_workflow_store_table, pf_table, pf_striped_table);
    PF_ROW(pf_workflow_store_table, pf_table, pf_no_store);
}
