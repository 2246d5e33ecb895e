/* Morschel (2020) sketches this. It weighs whole cartridges in the queue against busy drives. */
#include "workload/tape/recall_order.h"

#include <math.h>

/* Enough to keep whole cartridges coming, by the thesis's own trials. */
enum { REQUESTORS_OF_WHOLE_TAPES = 2 };

/* Of all drives, if the first `whole` groups are queued whole and the rest share what room is left.
 */
static double total_rate(const pf_tape *tape, const GPtrArray *groups, guint whole)
{
    double room = (double)pf_tape_describe(tape).queue;
    for (guint i = 0; i < whole; i++)
        room -= (double)((const pf_tape_group *)groups->pdata[i])->files.count;
    if (room < 0)
        return -1;
    double rate = 0;
    for (guint i = 0; i < groups->len; i++) {
        const pf_tape_group *group = groups->pdata[i];
        double count = (double)group->files.count;
        double queued = i < whole ? count : fmin(count, floor(room / (groups->len - whole)));
        rate += queued > 0
                    ? pf_tape_batch_rate(tape, group->bytes / count * queued, group->bytes / count)
                    : 0;
    }
    return rate;
}

static guint best_requestors(const pf_campaign *campaign)
{
    g_autoptr(GPtrArray) groups =
        pf_campaign_oldest(campaign, (guint)pf_campaign_tapes(campaign, 0));
    guint best = 0;
    double best_rate = -1;
    for (guint whole = groups->len + 1; whole-- > 0;) {
        double rate = total_rate(campaign->tape, groups, whole);
        if (rate > best_rate) {
            best_rate = rate;
            best = whole;
        }
    }
    return groups->len - best + REQUESTORS_OF_WHOLE_TAPES;
}

static int64_t requestors(const pf_campaign *campaign, const void *options)
{
    (void)options;
    return pf_campaign_tapes(campaign, 0);
}

static void take(pf_campaign *campaign, const void *options, guint requestor, guint most,
                 GArray *list)
{
    (void)options;
    pf_campaign_look_ahead(campaign, INT64_MAX);
    if (pf_campaign_keep_claim(campaign, requestor) || requestor < best_requestors(campaign))
        pf_campaign_take_grouped(campaign, requestor, most, list);
}

const pf_recall_order pf_iterative_order = {
    {.name = "iterative",
     .help = "Whole cartridges, as many at a time as promise the highest rate for the library's "
             "queue."},
    requestors,
    take};
