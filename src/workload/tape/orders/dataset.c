#include "workload/tape/recall_order.h"

static void take(pf_campaign *campaign, const void *options, guint requestor, guint most,
                 GArray *list)
{
    (void)options, (void)requestor;
    guint count = MIN(most, campaign->wanted->len - campaign->seen);
    g_array_append_vals(list, &g_array_index(campaign->wanted, pf_wanted, campaign->seen), count);
    campaign->seen += count;
}

const pf_recall_order pf_dataset_order = {
    .table = {.name = "dataset",
              .help = "One dataset after another, oldest first, in no order within each."},
    .take = take};
