#include "workload/tape/recall_order.h"

static pf_tape_group *group_at(const pf_campaign *campaign, pf_id cartridge)
{
    return &g_array_index(campaign->groups, pf_tape_group, cartridge);
}

void pf_campaign_look_ahead(pf_campaign *campaign, int64_t window)
{
    while (campaign->seen < campaign->wanted->len && campaign->seen - campaign->taken < window) {
        const pf_wanted *file = &g_array_index(campaign->wanted, pf_wanted, campaign->seen++);
        if (file->cartridge >= campaign->groups->len)
            g_array_set_size(campaign->groups, file->cartridge + 1);
        pf_id_queue_push(&group_at(campaign, file->cartridge)->files, campaign->seen);
        group_at(campaign, file->cartridge)->bytes += (double)file->bytes;
    }
}

GPtrArray *pf_campaign_oldest(const pf_campaign *campaign, guint most)
{
    GPtrArray *oldest = g_ptr_array_new();
    for (pf_id id = 0; id < campaign->groups->len; id++) {
        pf_tape_group *group = group_at(campaign, id);
        if (group->is_claimed || !group->files.count)
            continue;
        guint rank = oldest->len;
        while (rank && pf_id_queue_peek(&((pf_tape_group *)oldest->pdata[rank - 1])->files) >
                           pf_id_queue_peek(&group->files))
            rank--;
        if (rank < most)
            g_ptr_array_insert(oldest, (int)rank, group);
        if (oldest->len > most)
            g_ptr_array_remove_index(oldest, most);
    }
    return oldest;
}

bool pf_campaign_keep_claim(pf_campaign *campaign, guint requestor)
{
    if (requestor >= campaign->claims->len)
        g_array_set_size(campaign->claims, requestor + 1);
    pf_id *claim = &PF_ID_AT(campaign->claims, requestor);
    if (*claim && !group_at(campaign, *claim - 1)->files.count) {
        group_at(campaign, *claim - 1)->is_claimed = false;
        *claim = PF_NONE;
    }
    return *claim;
}

void pf_campaign_take_grouped(pf_campaign *campaign, guint requestor, guint most, GArray *list)
{
    if (!pf_campaign_keep_claim(campaign, requestor)) {
        g_autoptr(GPtrArray) oldest = pf_campaign_oldest(campaign, 1);
        if (!oldest->len)
            return;
        PF_ID_AT(campaign->claims, requestor) =
            1 + (pf_id)((pf_tape_group *)oldest->pdata[0] - group_at(campaign, 0));
    }
    pf_tape_group *group = group_at(campaign, PF_ID_AT(campaign->claims, requestor) - 1);
    group->is_claimed = true;
    while (list->len < most && group->files.count) {
        const pf_wanted *file =
            &g_array_index(campaign->wanted, pf_wanted, pf_id_queue_pop(&group->files) - 1);
        group->bytes -= (double)file->bytes;
        g_array_append_vals(list, file, 1);
    }
}

int64_t pf_campaign_tapes(const pf_campaign *campaign, int64_t given)
{
    return given ? given : MAX(pf_tape_describe(campaign->tape).drives, 1);
}
