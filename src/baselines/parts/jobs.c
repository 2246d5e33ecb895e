#include "baselines/parts/parts.h"
#include "compute/access_pattern.h"
#include "compute/scheduler.h"

void pf_register_baseline_jobs(pf_registry *registry)
{
    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_queue_access_cost_scheduler);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_unitary_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_gaussian_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_zipf_order_of_reads);
}
