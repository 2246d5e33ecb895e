#include "compute/staging.h"
#include "policy/eviction.h"
#include "simulation/parts/parts.h"
#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"
#include "workload/script/steps.h"
#include "workload/tape/recall_order.h"

void pf_register_evictions(pf_registry *registry)
{
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_by_tombstone);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_lru);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_lfu);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_fifo);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_largest);
    PF_ROW(pf_eviction_table, pf_eviction_policy, pf_evict_unpopular);

    PF_ROW(pf_staging_table, pf_staging, pf_direct_staging);
    PF_ROW(pf_staging_table, pf_staging, pf_carousel_staging);

    PF_ROW(pf_drive_model_table, pf_drive_model, pf_positional_drive);
    PF_ROW(pf_drive_model_table, pf_drive_model, pf_empirical_drive);

    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_oldest_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_dcache_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_cta_scheduler);
    PF_ROW(pf_tape_scheduler_table, pf_tape_scheduler, pf_endit_scheduler);

    PF_ROW(pf_recall_order_table, pf_recall_order, pf_dataset_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_random_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_tapes_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_window_order);
    PF_ROW(pf_recall_order_table, pf_recall_order, pf_iterative_order);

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
}
