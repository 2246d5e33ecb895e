/* Settings of the manager that had no effect, and defaults of it that set the pace. */
#include "base/note.h"
#include "base/options/conditions.h"
#include "transfer/correction.h"
#include "transfer/staging.h"

#include <string.h>

/* A resource that was busy for this share of a wait explains it, and more slots would not help. */
#define SATURATED 0.75

/* How long its busiest link or disk would have been full, or down. */
static double busy_s(const pf_pair *pair)
{
    g_autoptr(GPtrArray) resources = g_ptr_array_new();
    pf_platform_route(pair->manager->grid->platform, pair->source->host, pair->destination->host,
                      resources, &(double){0});
    pf_resource *const ends[] = {
        pair->source->ports[PF_READ],       pair->source->devices[PF_READ],
        pair->destination->ports[PF_WRITE], pair->destination->devices[PF_WRITE],
        pair->source->host->resource,       pair->destination->host->resource};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        if (ends[i])
            g_ptr_array_add(resources, ends[i]);
    double longest_s = 0;
    for (guint i = 0; i < resources->len; i++) {
        const pf_resource *resource = resources->pdata[i];
        double full_s = resource->shared ? resource->moved_bytes / resource->capacity : 0;
        longest_s = fmax(longest_s, fmax(full_s + resource->outage.held_s,
                                         resource->crowding.held_s * resource->shared));
    }
    return longest_s;
}

/* `*longest_s` becomes the time for which the limit held this pair back, if that is longer. */
static void weigh(double *longest_s, const pf_pair *pair, pf_holdup limit, double span_s)
{
    pf_holdup_set(&limit, 0, pf_manager_now(pair->manager));
    if (limit.held_s > fmax(*longest_s, span_s / 2) && pf_path_moved_bytes(pair->path) > 0 &&
        busy_s(pair) < SATURATED * limit.held_s)
        *longest_s = limit.held_s;
}

/* Whether more rounds of the optimizer would have given it more slots, and those more speed. A
 * model's disks may slow down under load, and a slot may be waiting for room in a buffer. */
static bool is_ramping_freely(const pf_pair *pair)
{
    const pf_manager *manager = pair->manager;
    const pf_link_range *range = &pair->channel->link->range;
    return !range->is_own && pf_attributes_find(&manager->fts_config->defaults, "max_active") &&
           manager->outcomes[PF_ARRIVED] == pf_manager_ended(manager) &&
           !pair->source->learned.predictor && !pair->destination->learned.predictor &&
           !pair->destination->type->buffering;
}

static void note_pace(const pf_manager *manager, pf_error *err)
{
    const pf_fts *fts = manager->fts;
    double span_s = pf_manager_ended(manager) < manager->submitted ? pf_manager_now(manager)
                                                                   : manager->last_end_s;
    double slots_s = 0, ramp_s = 0, ends_s[2] = {0}, server_s = 0;
    for (guint i = 0; i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        const pf_channel *channel = pair->channel;
        pf_holdup at_most = channel->holdup;
        at_most.held_s -= channel->ramp_s;
        if (fts ? !channel->link->range.is_own && channel->has_peaked
                : !pf_pair_entry(pair, &manager->settings->pairs))
            weigh(&slots_s, pair, at_most, span_s);
        if (fts && is_ramping_freely(pair))
            weigh(&ramp_s, pair,
                  channel->has_peaked ? (pf_holdup){.held_s = channel->ramp_s} : channel->holdup,
                  span_s);
        for (pf_direction way = PF_READ; fts && way <= PF_WRITE; way++) {
            const pf_holdup *limits = pf_end_tally(manager, pf_pair_end(pair, way))->holdups;
            if (limits && channel->link->storage_slots[way] == fts->config->slots[way])
                weigh(&ends_s[way], pair, limits[way], span_s);
        }
    }
    pf_note_pace(fts ? manager->fts_config : manager->config, fts ? "max_active" : "slots", slots_s,
                 span_s, err);
    if (!fts)
        return;
    for (guint i = 0; i < manager->pairs->len && server_s == 0; i++)
        weigh(&server_s, manager->pairs->pdata[i], manager->holdup, span_s);
    pf_note_pace(manager->fts_config, "outbound", ends_s[PF_READ], span_s, err);
    pf_note_pace(manager->fts_config, "inbound", ends_s[PF_WRITE], span_s, err);
    pf_note_pace(manager->fts_config, "processes", server_s, span_s, err);
    pf_note_pace(&fts->config->optimizer, "interval", ramp_s, span_s, err);
    for (guint i = 0; i < manager->stagers->len; i++)
        pf_stager_note_pace(manager->stagers->pdata[i], span_s, err);
}

static bool was_queued_in(const pf_channel *channel)
{
    return channel->lanes->len > 0;
}

static void note_idle_entries(const pf_manager *manager, const pf_sections *entries, pf_error *err)
{
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    for (guint i = 0; entries->count && i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        if (was_queued_in(pair->channel))
            g_hash_table_add(used, (void *)pf_pair_entry(pair, entries));
    }
    pf_unused unused = {0};
    for (size_t i = 0; i < entries->count; i++)
        if (!g_hash_table_contains(used, entries->items[i].values))
            pf_unused_add(&unused, "no transfer queued between elements that it applies to", "%s",
                          entries->items[i].path);
    pf_unused_note(&unused, err);
}

static void note_idle_storages(const pf_manager *manager, const pf_sections *entries, pf_error *err)
{
    for (size_t i = 0; i < entries->count; i++) {
        const char *name = ((const pf_fts_storage_config *)entries->items[i].values)->rse.text;
        bool is_used = false;
        for (guint j = 0; !is_used && j < manager->pairs->len; j++) {
            const pf_pair *pair = manager->pairs->pdata[j];
            is_used =
                was_queued_in(pair->channel) && (pf_names_end(manager, name, pair->source) ||
                                                 pf_names_end(manager, name, pair->destination));
        }
        if (!is_used)
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "%s had no effect, since no transfer of FTS's came from or went to %s",
                    entries->items[i].path, name);
    }
}

static void note_idle_shares(const pf_manager *manager, bool of_vos, pf_error *err)
{
    const pf_fts_config *config = manager->fts->config;
    const pf_attributes *shares = of_vos ? &config->vo_shares : &config->activity_shares;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_add(seen, (char *)"default");
    g_hash_table_add(seen, (char *)(of_vos ? "public" : "default"));
    for (guint i = 0; shares->count && i < manager->pairs->len; i++) {
        const GPtrArray *lanes = ((const pf_pair *)manager->pairs->pdata[i])->channel->lanes;
        for (guint j = 0; j < lanes->len; j++) {
            const pf_traffic_class *traffic = &((const pf_lane *)lanes->pdata[j])->traffic;
            const char *name = of_vos ? traffic->vo : traffic->activity;
            g_hash_table_add(seen, (char *)(name ? name : "default"));
        }
    }
    for (size_t i = 0; i < shares->count; i++)
        if (!g_hash_table_contains(seen, shares->items[i].key))
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "fts.%s_shares.%s had no effect, since no transfer had that %s",
                    of_vos ? "vo" : "activity", shares->items[i].key, of_vos ? "VO" : "activity");
}

static bool has_queued(const pf_manager *manager)
{
    for (guint i = 0; i < manager->pairs->len; i++)
        if (was_queued_in(((const pf_pair *)manager->pairs->pdata[i])->channel))
            return true;
    return false;
}

static bool has_staged(const pf_manager *manager)
{
    for (guint i = 0; i < manager->stagers->len; i++)
        if (((const pf_stager *)manager->stagers->pdata[i])->has_had_work)
            return true;
    return false;
}

static void note_models(const pf_manager *manager, pf_error *err)
{
    if (manager->queued_twice)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%" G_GINT64_FORMAT " transfers waited for a slot after their learned queue, which "
                "holds the log's own waits for slots; to count only one of the two, give more "
                "slots or set "
                "transfers.learned_queue to false",
                manager->queued_twice);
    if (manager->unbounded)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: transfers waited for slots, and in this model of format 1 fewer slots may "
                "make each file slower; train it again before you compare numbers of slots",
                manager->unbounded->path);
    if (!manager->settings->learned_queue && !manager->has_met_learned_queue)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s",
                "transfers.learned_queue had no effect, since no transfer that needs a slot had a "
                "model with a queue");
}

void pf_manager_note_doubts(const pf_manager *manager, pf_misses *misses, pf_error *err)
{
    int64_t ended = pf_manager_ended(manager);
    misses->has_come[PF_ON_STAGING] = has_staged(manager);
    misses->has_come[PF_ON_QUEUEING] =
        has_staged(manager) || has_queued(manager) || ended < manager->submitted;
    misses->has_come[PF_ON_PIPELINES] = manager->has_met_pipelines;
    misses->has_come[PF_ON_OUTAGES] = manager->has_met_outage;
    /* Only for FTS, since a workflow's input can also fail without a transfer. */
    if (ended == manager->outcomes[PF_ARRIVED] + manager->outcomes[PF_CANCELLED])
        pf_misses_add(misses, "fts", PF_OCCASION(PF_ON_FAILURES));
    pf_network_account(manager->grid->network);
    note_pace(manager, err);
    note_models(manager, err);
    pf_correction_note_doubts(manager, err);
    note_idle_entries(manager, &manager->settings->pairs, err);
    if (manager->fts && has_queued(manager)) {
        note_idle_entries(manager, &manager->fts->config->links, err);
        note_idle_storages(manager, &manager->fts->config->storages, err);
        note_idle_shares(manager, true, err);
        note_idle_shares(manager, false, err);
    }
    for (guint i = 0; !manager->fts && i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        if (was_queued_in(pair->channel) && (pair->source->endpoint || pair->destination->endpoint))
            pf_note(err, PF_NOTE_UNUSED_KEY, "%s",
                    "rses.N.endpoint has no effect without \"fts\", so elements on one endpoint "
                    "share no limits");
    }
}
