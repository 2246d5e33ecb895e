#include "transfer/fts/fts.h"

#include <math.h>

/* A link's slots until the optimizer has seen it. */
enum { FIRST_SLOTS = 10 };

pf_fts *pf_fts_new(pf_manager *manager, const pf_fts_config *config)
{
    pf_fts *fts = g_new(pf_fts, 1);
    *fts = (pf_fts){.manager = manager,
                    .config = config,
                    .random = pf_random_stream(manager->grid->seed, "fts", "scheduling"),
                    .next_pass_s = INFINITY,
                    .last_pass_s = -INFINITY,
                    .watched = g_ptr_array_new()};
    fts->optimizer =
        pf_actor_spawn(manager->grid->engine, "optimizer", PF_ACTOR_FOLLOWS, pf_fts_optimize, fts);
    return fts;
}

void pf_fts_free(pf_fts *fts)
{
    if (!fts)
        return;
    g_ptr_array_unref(fts->watched);
    g_free(fts);
}

static pf_link_range range_for(const pf_channel *channel, const pf_fts_config *config)
{
    if (channel->slots)
        return (pf_link_range){channel->slots, channel->slots, config->mode, true};
    const pf_fts_link_config *own = pf_pair_entry(channel->first, &config->links);
    pf_link_range range = {config->min_active, config->max_active, config->mode, false};
    if (!own)
        return range;
    range.is_own = own->pattern.source.text || own->pattern.destination.text;
    range.mode = own->mode ? own->mode : range.mode;
    range.max = own->max_active ? own->max_active : MAX(range.max, own->min_active);
    range.min = own->min_active ? own->min_active : MIN(range.min, range.max);
    return range;
}

pf_fts_storage_config pf_fts_limits_of(const pf_fts *fts, const pf_storage *storage)
{
    const pf_fts_config *config = fts->config;
    pf_fts_storage_config limits = {
        .slots = {config->slots[PF_READ], config->slots[PF_WRITE]},
        .throughputs = {NAN, NAN},
        .staging_files = ((const pf_fts_staging_config *)config->staging.values)->files};
    for (size_t i = 0; i < config->storages.count; i++) {
        const pf_fts_storage_config *own = config->storages.items[i].values;
        if (!pf_names_end(fts->manager, own->rse.text, storage))
            continue;
        for (pf_direction way = PF_READ; way <= PF_WRITE; way++) {
            limits.slots[way] = own->slots[way] ? own->slots[way] : limits.slots[way];
            if (!isnan(own->throughputs[way]))
                limits.throughputs[way] = own->throughputs[way];
        }
        limits.staging_files = own->staging_files ? own->staging_files : limits.staging_files;
    }
    return limits;
}

void pf_fts_add_link(pf_channel *channel)
{
    const pf_pair *pair = channel->first;
    const pf_fts *fts = pair->manager->fts;
    const pf_fts_storage_config from = pf_fts_limits_of(fts, pair->source);
    const pf_fts_storage_config to = pf_fts_limits_of(fts, pair->destination);
    pf_fts_link *link = channel->link = g_new(pf_fts_link, 1);
    *link =
        (pf_fts_link){.range = range_for(channel, fts->config),
                      .storage_slots = {from.slots[PF_READ], to.slots[PF_WRITE]},
                      .storage_throughputs = {from.throughputs[PF_READ], to.throughputs[PF_WRITE]},
                      .history = g_array_new(FALSE, FALSE, sizeof(pf_link_totals))};
    channel->slots = channel->slots ? channel->slots : MIN(FIRST_SLOTS, link->range.max);
}

void pf_fts_link_free(pf_fts_link *link)
{
    if (!link)
        return;
    g_array_unref(link->history);
    g_free(link);
}

void pf_fts_note_change(pf_channel *channel)
{
    const pf_manager *manager = channel->first->manager;
    pf_fts *fts = manager->fts;
    double now_s = pf_manager_now(manager);
    if (manager->due.head && isinf(fts->next_pass_s))
        fts->next_pass_s = pf_next_tick(now_s, fts->last_pass_s, fts->config->interval_s);
    if (channel->link->is_watched || !channel->queued)
        return;
    channel->link->is_watched = true;
    g_ptr_array_add(fts->watched, channel);
    const pf_optimizer_config *optimizer = fts->config->optimizer.values;
    pf_actor_wake_at(fts->optimizer, pf_next_tick(now_s, now_s, optimizer->interval_s));
}

double pf_fts_timeout(const pf_fts *fts, int64_t bytes)
{
    return fts->config->timeout_s + fts->config->timeout_per_mib_s * (double)bytes / 0x1p20;
}

double pf_fts_note_end(const pf_passage *passage, pf_outcome outcome)
{
    const pf_manager *manager = passage->transfer.pair->manager;
    pf_link_totals *totals = &passage->transfer.pair->channel->link->totals;
    if (outcome == PF_ARRIVED) {
        totals->arrived++;
        totals->arrived_bytes += (double)passage->transfer.bytes;
        totals->duration_sum_s += pf_manager_now(manager) - passage->transfer.started_s;
    }
    if (outcome < PF_BROKEN)
        return NAN;
    totals->failed++;
    if (passage->transfer.retries_itself || passage->retries >= manager->fts->config->retries)
        return NAN;
    totals->retries++;
    return manager->fts->config->retry_delay_s;
}
