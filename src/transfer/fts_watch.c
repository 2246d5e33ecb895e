/* Measures each busy link for the optimizer, and applies its decisions. */
#include "transfer/fts.h"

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

static void measure(pf_pair *pair, double now_s)
{
    pf_fts_link *link = pair->link;
    pf_link_totals *now = &link->totals;
    now->time_s = now_s;
    now->moved_bytes = pf_path_moved_bytes(pair->path);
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
        .active = pair->active.length,
        .queued = pair->queued};
}

static bool exceeds_cap(const pf_fts *fts, const pf_pair *pair)
{
    const double *caps = pair->link->storage_throughputs;
    if (isnan(caps[PF_READ]) && isnan(caps[PF_WRITE]))
        return false;
    double outbound = 0;
    double inbound = 0;
    for (size_t i = 0; i < fts->watched->len; i++) {
        const pf_pair *other = fts->watched->pdata[i];
        outbound += other->source == pair->source ? other->link->reading.throughput : 0;
        inbound += other->destination == pair->destination ? other->link->reading.throughput : 0;
    }
    return outbound > caps[PF_READ] || inbound > caps[PF_WRITE];
}

static void decide(const pf_fts *fts, pf_pair *pair)
{
    pf_fts_link *link = pair->link;
    link->reading.exceeds_cap = exceeds_cap(fts, pair);
    if (!pf_optimizer_decide(&link->decision, &link->reading, &link->range,
                             fts->config->optimizer.values) ||
        link->decision.slots == pair->slots)
        return;
    pair->slots = link->decision.slots;
    const pf_decision_record record = {.source = pair->source->rse->name,
                                       .destination = pair->destination->rse->name,
                                       .time_s = link->reading.time_s,
                                       .slots = pair->slots,
                                       .streams = link->decision.streams,
                                       .throughput = link->reading.throughput,
                                       .success = link->reading.success,
                                       .queued = pair->queued,
                                       .reason = link->decision.reason};
    pf_recorder_add(fts->manager->context.recorder, &pf_decision_records, &record);
    pf_manager_reconsider(pair);
}

double pf_fts_optimize(void *fts, double now_s)
{
    const pf_fts *self = fts;
    GPtrArray *watched = self->watched;
    if (now_s > 0) {
        for (size_t i = 0; i < watched->len; i++)
            measure(watched->pdata[i], now_s);
        for (guint i = watched->len; i-- > 0;) {
            pf_pair *pair = watched->pdata[i];
            pair->link->is_watched = pair->queued || pair->active.head;
            if (!pair->link->is_watched)
                g_ptr_array_remove_index_fast(watched, i);
        }
        for (size_t i = 0; i < watched->len; i++)
            decide(self, watched->pdata[i]);
    }
    const pf_optimizer_config *config = self->config->optimizer.values;
    return watched->len ? pf_next_tick(now_s, now_s, config->interval_s) : INFINITY;
}
