/* One scheduling pass. On each link it draws a VO, keeps that VO's highest priority, and gives each
 * free slot to an activity by another draw. */
#include "transfer/fts.h"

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
    return ((const pf_transfer *)lane->queue.head->data)->id;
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
        double weight = by_vo ? share_of(&fts->config->vo_shares, lane->traffic.vo)
                              : share_of(&fts->config->activity_shares, lane->traffic.activity);
        total += weight;
        if (!drawn || pf_random_uniform(&fts->random) * total < weight)
            drawn = lane;
    }
    return drawn;
}

static void list_eligible(pf_fts *fts, const pf_pair *pair, GPtrArray *eligible)
{
    const pf_lane *drawn = draw_lane(fts, pair->lanes, true);
    int highest = 0;
    g_ptr_array_set_size(eligible, 0);
    for (size_t i = 0; drawn && i < pair->lanes->len; i++) {
        pf_lane *lane = pair->lanes->pdata[i];
        if (!lane->queue.head || !same_vo(lane, drawn, fts->config) ||
            lane->traffic.priority < highest)
            continue;
        if (lane->traffic.priority > highest)
            g_ptr_array_set_size(eligible, 0);
        highest = lane->traffic.priority;
        g_ptr_array_add(eligible, lane);
    }
}

pf_holdup *pf_fts_limit_of(const pf_pair *pair)
{
    pf_manager *manager = pair->manager;
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        pf_storage_tally *tally =
            pf_tally_of(manager, direction == PF_READ ? pair->source : pair->destination);
        if (tally->active[direction] < pair->link->storage_slots[direction])
            continue;
        if (!tally->holdups)
            tally->holdups = g_new0(pf_holdup, 2);
        return &tally->holdups[direction];
    }
    return manager->active < manager->fts->config->processes ? NULL : &manager->holdup;
}

static bool has_room(const pf_pair *pair)
{
    return !pf_fts_limit_of(pair);
}

static void serve(pf_fts *fts, pf_pair *pair, GPtrArray *eligible)
{
    if (!has_room(pair))
        return;
    list_eligible(fts, pair, eligible);
    for (int64_t free = pair->slots - pair->active.length; free > 0 && has_room(pair); free--) {
        pf_lane *lane = draw_lane(fts, eligible, false);
        if (!lane)
            break;
        pf_transfer_start_first(&lane->queue);
    }
}

void pf_fts_schedule(pf_fts *fts)
{
    GQueue *due = &fts->manager->due;
    g_autoptr(GPtrArray) pairs = g_ptr_array_sized_new(due->length);
    g_autoptr(GPtrArray) eligible = g_ptr_array_new();
    fts->last_pass_s = pf_engine_now(fts->manager->context.engine);
    fts->next_pass_s = INFINITY;
    while (due->head)
        g_ptr_array_insert(pairs, (int)pf_random_below(&fts->random, pairs->len + 1),
                           pf_list_take(due));
    for (size_t i = 0; i < pairs->len; i++)
        serve(fts, pairs->pdata[i], eligible);

    /* A pair that a storage or the server holds back waits for some transfer to end. */
    for (size_t i = 0; i < pairs->len; i++) {
        pf_pair *pair = pairs->pdata[i];
        pf_pair_blame(pair);
        pair->is_due = pair->queued && pair->active.length < pair->slots;
        if (pair->is_due)
            pf_list_append(due, &pair->due_link);
        if (pair->is_due && has_room(pair))
            pf_fts_note_change(pair);
    }
    if (!due->head)
        fts->next_pass_s = INFINITY;
}
