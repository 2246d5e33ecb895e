#include "baselines/parts/parts.h"
#include "storage/storage.h"

void pf_register_baseline_data(pf_registry *registry)
{
    PF_ROW(pf_rse_table, pf_storage_type, pf_gridsim_disk_storage);
    PF_ROW(pf_rse_table, pf_storage_type, pf_gridsim_tape_storage);
}
