/* One scheduling pass. On each link it draws a VO, keeps that VO's highest priority, and gives each
 * free slot to an activity by another draw. */
#include "transfer/fts/fts.h"

#include <math.h>

/* The key that the name's share stands under: its own, or "default". */
static const char *share_key(const pf_attributes *shares, const char *name)
{
    return name && pf_attributes_find(shares, name) ? name : "default";
}

static double share_of(const pf_attributes *shares, const char *name)
{
    const char *weight = pf_attributes_find(shares, share_key(shares, name));
    return weight ? g_ascii_strtod(weight, NULL) : 1;
}

/* FTS divides the share "public" among the VOs that have none of their own, and a queue here. */
static double vo_share_of(const pf_attributes *shares, const pf_lane *lane, const GPtrArray *lanes)
{
    const char *public = pf_attributes_find(shares, "public");
    if (!public || (lane->traffic.vo && pf_attributes_find(shares, lane->traffic.vo)))
        return share_of(shares, lane->traffic.vo);
    double sharers = 0;
    for (guint i = 0; i < lanes->len; i++) {
        const pf_lane *other = lanes->pdata[i];
        bool counts = other->queue.head &&
                      !(other->traffic.vo && pf_attributes_find(shares, other->traffic.vo));
        for (guint j = 0; counts && j < i; j++) {
            const pf_lane *earlier = lanes->pdata[j];
            counts = !earlier->queue.head || g_strcmp0(earlier->traffic.vo, other->traffic.vo) != 0;
        }
        sharers += counts;
    }
    return g_ascii_strtod(public, NULL) / sharers;
}

static bool same_vo(const pf_lane *a, const pf_lane *b, const pf_fts_config *config)
{
    (void)config;
    return g_strcmp0(a->traffic.vo, b->traffic.vo) == 0;
}

static bool same_activity_share(const pf_lane *a, const pf_lane *b, const pf_fts_config *config)
{
    const pf_attributes *shares = &config->activity_shares;
    return g_strcmp0(share_key(shares, a->traffic.activity),
                     share_key(shares, b->traffic.activity)) == 0;
}

static int64_t first_id(const pf_lane *lane)
{
    return ((const pf_passage *)lane->queue.head->data)->id;
}

/* Draws a VO or an activity by its share, and returns its lane that has waited longest. */
static pf_lane *draw_lane(pf_fts *fts, const GPtrArray *lanes, bool by_vo)
{
    bool (*same)(const pf_lane *, const pf_lane *, const pf_fts_config *) =
        by_vo ? same_vo : same_activity_share;
    pf_lane *drawn = NULL;
    double total = 0;
    for (size_t i = 0; i < lanes->len; i++) {
        pf_lane *lane = lanes->pdata[i];
        bool leads = lane->queue.head != NULL;
        for (size_t j = 0; leads && j < lanes->len; j++) {
            const pf_lane *other = lanes->pdata[j];
            leads = j == i || !other->queue.head || !same(lane, other, fts->config) ||
                    first_id(lane) < first_id(other);
        }
        if (!leads)
            continue;
        double weight = by_vo ? vo_share_of(&fts->config->vo_shares, lane, lanes)
                              : share_of(&fts->config->activity_shares, lane->traffic.activity);
        total += weight;
        if (!drawn || pf_random_uniform(&fts->random) * total < weight)
            drawn = lane;
    }
    return drawn;
}

static void list_eligible(pf_fts *fts, const pf_channel *channel, GPtrArray *eligible)
{
    const pf_lane *drawn = draw_lane(fts, channel->lanes, true);
    int highest = 0;
    g_ptr_array_set_size(eligible, 0);
    for (size_t i = 0; drawn && i < channel->lanes->len; i++) {
        pf_lane *lane = channel->lanes->pdata[i];
        if (!lane->queue.head || !same_vo(lane, drawn, fts->config) ||
            lane->traffic.priority < highest)
            continue;
        if (lane->traffic.priority > highest)
            g_ptr_array_set_size(eligible, 0);
        highest = lane->traffic.priority;
        g_ptr_array_add(eligible, lane);
    }
}

pf_holdup *pf_fts_limit_of(const pf_channel *channel)
{
    pf_manager *manager = channel->first->manager;
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        const pf_storage *end = pf_pair_end(channel->first, direction);
        pf_storage_tally *tally = pf_end_tally(manager, end);
        if (tally->active[direction] < channel->link->storage_slots[direction])
            continue;
        if (!tally->holdups) {
            tally->holdups = g_new0(pf_holdup, 2);
            tally->end_name = pf_end_name(manager, end);
        }
        return &tally->holdups[direction];
    }
    return manager->active < manager->fts->config->processes ? NULL : &manager->holdup;
}

static bool has_room(const pf_channel *channel)
{
    return !pf_fts_limit_of(channel);
}

static void serve(pf_fts *fts, pf_channel *channel, GPtrArray *eligible)
{
    if (!has_room(channel))
        return;
    list_eligible(fts, channel, eligible);
    for (int64_t free = channel->slots - channel->active; free > 0 && has_room(channel); free--) {
        pf_lane *lane = draw_lane(fts, eligible, false);
        if (!lane)
            break;
        pf_passage_start_first(&lane->queue);
    }
}

void pf_fts_schedule(pf_fts *fts)
{
    GQueue *due = &fts->manager->due;
    g_autoptr(GPtrArray) channels = g_ptr_array_sized_new(due->length);
    g_autoptr(GPtrArray) eligible = g_ptr_array_new();
    fts->last_pass_s = pf_manager_now(fts->manager);
    fts->next_pass_s = INFINITY;
    while (due->head)
        g_ptr_array_insert(channels, (int)pf_random_below(&fts->random, channels->len + 1),
                           pf_list_take(due));
    for (size_t i = 0; i < channels->len; i++)
        serve(fts, channels->pdata[i], eligible);

    /* A channel that a storage or the server holds back waits for some transfer to end. */
    for (size_t i = 0; i < channels->len; i++) {
        pf_channel *channel = channels->pdata[i];
        pf_channel_blame(channel);
        channel->is_due = channel->queued && channel->active < channel->slots;
        if (channel->is_due)
            pf_list_append(due, &channel->due_link);
        if (channel->is_due && has_room(channel))
            pf_fts_note_change(channel);
    }
    if (!due->head)
        fts->next_pass_s = INFINITY;
}
