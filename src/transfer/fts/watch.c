/* Measures each busy link for the optimizer, and applies its decisions. */
#include "transfer/figures.h"
#include "transfer/fts/fts.h"

#include <math.h>

#define LONGEST_WINDOW_S 1800.0

/* The totals as they were at `time_s`, or as near before it as is known. */
static pf_link_totals totals_at(const pf_fts_link *link, double time_s)
{
    pf_link_totals found = {0};
    for (guint i = 0;
         i < link->history->len && g_array_index(link->history, pf_link_totals, i).time_s <= time_s;
         i++)
        found = g_array_index(link->history, pf_link_totals, i);
    return found;
}

static void measure(pf_channel *channel, double now_s)
{
    pf_fts_link *link = channel->link;
    pf_link_totals *now = &link->totals;
    now->time_s = now_s;
    now->moved_bytes = 0;
    for (const pf_pair *pair = channel->first; pair; pair = pair->next)
        now->moved_bytes += pf_path_moved_bytes(pair->path);
    g_array_append_val(link->history, *now);
    while (link->history->len > 1 &&
           g_array_index(link->history, pf_link_totals, 1).time_s <= now_s - LONGEST_WINDOW_S)
        g_array_remove_index(link->history, 0);

    pf_link_totals then = totals_at(link, now_s - LONGEST_WINDOW_S);
    double window_s = pf_optimizer_window((now->duration_sum_s - then.duration_sum_s) /
                                          (now->arrived - then.arrived));
    then = totals_at(link, now_s - window_s);
    double arrived = now->arrived - then.arrived;
    double ended = arrived + now->failed - then.failed;
    link->reading = (pf_link_reading){
        .time_s = now_s,
        .throughput = (now->moved_bytes - then.moved_bytes) / window_s,
        .success = ended > 0 ? ceil(100 * arrived / ended) : 100,
        .retries = now->retries - then.retries,
        .mean_bytes = arrived > 0 ? (now->arrived_bytes - then.arrived_bytes) / arrived : 0,
        .active = channel->active,
        .queued = channel->queued};
}

static bool is_same_end(const pf_fts *fts, const pf_storage *a, const pf_storage *b)
{
    return pf_end_of(fts->manager, a) == pf_end_of(fts->manager, b);
}

static bool exceeds_cap(const pf_fts *fts, const pf_channel *channel)
{
    const double *caps = channel->link->storage_throughputs;
    if (isnan(caps[PF_READ]) && isnan(caps[PF_WRITE]))
        return false;
    double outbound = 0;
    double inbound = 0;
    for (size_t i = 0; i < fts->watched->len; i++) {
        const pf_channel *other = fts->watched->pdata[i];
        if (is_same_end(fts, other->first->source, channel->first->source))
            outbound += other->link->reading.throughput;
        if (is_same_end(fts, other->first->destination, channel->first->destination))
            inbound += other->link->reading.throughput;
    }
    return outbound > caps[PF_READ] || inbound > caps[PF_WRITE];
}

static void decide(const pf_fts *fts, pf_channel *channel)
{
    pf_fts_link *link = channel->link;
    link->reading.exceeds_cap = exceeds_cap(fts, channel);
    if (!pf_optimizer_decide(&link->decision, &link->reading, &link->range,
                             fts->config->optimizer.values) ||
        link->decision.slots == channel->slots)
        return;
    channel->slots = link->decision.slots;
    if (!channel->has_peaked && channel->slots == link->range.max) {
        pf_holdup_set(&channel->holdup, channel->holdup.waiting,
                      pf_manager_now(channel->first->manager));
        channel->ramp_s = channel->holdup.held_s;
        channel->has_peaked = true;
    }
    const pf_decision_record record = {.source = pf_end_name(fts->manager, channel->first->source),
                                       .destination =
                                           pf_end_name(fts->manager, channel->first->destination),
                                       .time_s = link->reading.time_s,
                                       .slots = channel->slots,
                                       .streams = link->decision.streams,
                                       .throughput = link->reading.throughput,
                                       .success = link->reading.success,
                                       .queued = channel->queued,
                                       .reason = link->decision.reason};
    pf_recorder_add(fts->manager->grid->recorder, &pf_decision_records, &record);
    pf_manager_reconsider(channel);
}

double pf_fts_optimize(void *fts, double now_s)
{
    const pf_fts *self = fts;
    GPtrArray *watched = self->watched;
    if (now_s > 0) {
        for (size_t i = 0; i < watched->len; i++)
            measure(watched->pdata[i], now_s);
        for (guint i = watched->len; i-- > 0;) {
            pf_channel *channel = watched->pdata[i];
            channel->link->is_watched = channel->queued || channel->active;
            if (!channel->link->is_watched)
                g_ptr_array_remove_index_fast(watched, i);
        }
        for (size_t i = 0; i < watched->len; i++)
            decide(self, watched->pdata[i]);
    }
    const pf_optimizer_config *config = self->config->optimizer.values;
    return watched->len ? pf_next_tick(now_s, now_s, config->interval_s) : INFINITY;
}
