#include "baselines/optorsim/history.h"
#include "baselines/parts/parts.h"
#include "compute/staging.h"

void pf_register_baseline_evictions(pf_registry *registry)
{
    PF_ROW(pf_staging_table, pf_staging, pf_on_access_staging);

    PF_ROW(pf_replication_table, pf_replication, pf_no_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_lru_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_lfu_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_binomial_replication);
    PF_ROW(pf_replication_table, pf_replication, pf_zipf_replication);
}
