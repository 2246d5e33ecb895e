#include "baselines/parts.h"

#include "baselines/optorsim/history.h"
#include "compute/access_pattern.h"
#include "compute/scheduler.h"
#include "compute/staging.h"
#include "formats/importer.h"
#include "network/network_model.h"
#include "simulation/parts.h"
#include "storage/storage.h"

pf_registry *pf_standard_registry(void)
{
    pf_registry *registry = pf_core_registry();

    PF_ROW(pf_network_table, pf_network_model, pf_model_gridsim_flow);
    PF_ROW(pf_network_table, pf_network_model, pf_model_gridsim_packet);
    PF_ROW(pf_network_table, pf_network_model, pf_model_optorsim);

    PF_ROW(pf_rse_table, pf_storage_type, pf_gridsim_disk_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_gridsim_tape_storage);

    PF_ROW(pf_staging_table, pf_staging, pf_on_access_staging);

    PF_ROW(pf_replication_table, pf_replication, pf_no_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_lru_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_lfu_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_binomial_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_zipf_replication);

    PF_ROW(pf_job_scheduler_table, pf_job_scheduler, pf_queue_access_cost_scheduler);

    PF_ROW(pf_access_pattern_table, pf_access_order, pf_unitary_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_gaussian_order_of_reads);
    PF_ROW(pf_access_pattern_table, pf_access_order, pf_zipf_order_of_reads);

    PF_ROW(pf_importer_table, pf_importer, pf_gacs_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_optorsim_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_optorsim_grid_importer);
    return registry;
}
