#include "rucio/reaper.h"

#include "base/note.h"
#include "base/options/conditions.h"
#include "catalog/removal.h"
#include "rucio/figures.h"
#include "storage/availability.h"

#include <math.h>

/* After these it waits for the element to return: outages that repeat could meet every retry. */
enum { MOST_RETRIES = 6 };

/* The reaper's dealings with one element. */
typedef struct site {
    pf_rse *rse;
    GArray *victims; /* being deleted */
    double done_s;
    double last_pass_s;
    double paused_until_s;
    bool hurries;
    double short_since_s; /* NAN while it has its min_free */
    int64_t need_bytes;   /* as last read */
    double need_expires_s;
    int64_t overshoot_bytes; /* -1 until it has had a need */
    unsigned retries;        /* of this batch */
    int64_t victims_before;  /* in its latest batch */
    double spell_s;          /* spent deleting since it last caught up */
    pf_vigil vigil;
    pf_heap_node turn;
} site;

struct pf_reaper {
    const pf_grid *grid;
    const pf_section *section;
    const pf_reaper_config *config;
    bool has_had_work; /* or some in sight */
    double longest_spell_s;
    pf_actor *actor;
    site *sites; /* by element id */
    pf_heap turns;
};

static bool file_has_request(const pf_catalog *catalog, pf_id file)
{
    PF_EACH_REPLICA (id, catalog, file)
        if (pf_replica_at(catalog, id)->has_request)
            return true;
    return false;
}

void pf_reaper_choose(pf_catalog *catalog, pf_rse *rse, int64_t need_bytes, int64_t batch,
                      GArray *victims)
{
    bool only_obsolete = !rse->is_greedy && need_bytes <= 0;
    double taken_bytes = 0;
    while (pf_rse_may(rse, PF_MAY_DELETE) && victims->len < batch &&
           (only_obsolete || rse->is_greedy || taken_bytes <= (double)need_bytes)) {
        pf_id victim = pf_rse_next_victim(catalog, rse, only_obsolete);
        if (!victim)
            break;
        const pf_replica *record = pf_replica_at(catalog, victim);
        /* The last copy of a file that is wanted elsewhere waits until that request ends. */
        if (file_has_request(catalog, record->file) &&
            !pf_file_copies(catalog, record->file, victim)) {
            pf_replica_pass_over(catalog, victim);
            continue;
        }
        if (record->state == PF_REPLICA_AVAILABLE)
            taken_bytes += (double)pf_file_at(catalog, record->file)->bytes;
        rse->evictions += pf_tombstone(record) != PF_EPOCH;
        pf_replica_set(catalog, victim, PF_REPLICA_BEING_DELETED, pf_tombstone(record));
        pf_ids_add(victims, victim);
    }
}

/* Rucio reads the need on a fixed cycle, and goes by that reading however much it has deleted. */
static int64_t need_of(const pf_reaper *reaper, site *at, double now_s)
{
    double lifetime_s = reaper->config->need_lifetime_s;
    if (now_s >= at->need_expires_s) {
        double read_s = lifetime_s > 0 ? floor(now_s / lifetime_s) * lifetime_s : now_s;
        at->need_bytes = at->short_since_s <= read_s ? pf_rse_shortage(at->rse) : 0;
        at->need_expires_s = read_s + lifetime_s;
    }
    return at->need_bytes;
}

/* From when on a pass would find something. */
static double work_from(const pf_reaper *reaper, const site *at, double now_s)
{
    const pf_rse *rse = at->rse;
    if (!pf_rse_may(rse, PF_MAY_DELETE))
        return INFINITY;
    if (pf_rse_has_obsolete(rse))
        return now_s;
    double ripe_s = pf_evictor_has_victim(rse->reaping)
                        ? now_s
                        : nextafter(pf_heap_first_key(&rse->ripening), INFINITY);
    if (rse->is_greedy || (at->need_bytes > 0 && fmax(ripe_s, now_s) < at->need_expires_s))
        return ripe_s;
    if (isnan(at->short_since_s))
        return INFINITY;
    return fmax(fmax(ripe_s, at->need_expires_s),
                pf_next_tick(at->short_since_s, -INFINITY, reaper->config->need_lifetime_s));
}

static void plan(void *context, pf_id rse)
{
    pf_reaper *reaper = context;
    if (rse > reaper->grid->catalog->listed_rses)
        return;
    site *at = &reaper->sites[rse];
    double now_s = pf_engine_now(reaper->grid->engine);
    at->short_since_s = pf_rse_shortage(at->rse) ? fmin(at->short_since_s, now_s) : NAN;
    double turn_s = at->done_s;
    if (!at->victims->len) {
        turn_s = fmax(work_from(reaper, at, now_s), fmax(now_s, at->paused_until_s));
        if (!at->hurries || turn_s > now_s)
            turn_s = pf_next_tick(turn_s, at->last_pass_s, reaper->config->interval_s);
    }
    reaper->has_had_work |= isfinite(turn_s);
    if (turn_s == pf_heap_key(&reaper->turns, &at->turn))
        return;
    pf_heap_set(&reaper->turns, &at->turn, turn_s, rse);
    pf_actor_reschedule(reaper->actor, pf_heap_first_key(&reaper->turns));
}

static void begin_batch(pf_reaper *reaper, site *at, double now_s)
{
    const pf_reaper_config *config = reaper->config;
    bool is_behind = at->victims_before == config->batch && now_s == at->done_s;
    at->last_pass_s = now_s;
    at->hurries = false;
    pf_reaper_choose(reaper->grid->catalog, at->rse, need_of(reaper, at, now_s), config->batch,
                     at->victims);
    at->done_s =
        now_s + ceil((double)at->victims->len / (double)config->workers) * config->delete_time_s;
    at->victims_before = at->victims->len;
    at->spell_s = (is_behind ? at->spell_s : 0) + at->done_s - now_s;
    reaper->longest_spell_s = fmax(reaper->longest_spell_s, at->spell_s);
    if (!at->victims->len)
        at->paused_until_s = now_s + config->pause_s;
}

static void end_batch(const pf_reaper *reaper, site *at, double now_s)
{
    pf_catalog *catalog = reaper->grid->catalog;
    const pf_storage *storage = pf_storages_at(reaper->grid->storages, at->rse->id);
    if (pf_storage_is_down(storage)) {
        bool waits = pf_storage_is_down_for_ever(storage) || ++at->retries > MOST_RETRIES;
        at->done_s = waits ? INFINITY : now_s + reaper->config->retry_s;
        pf_vigil_keep(&at->vigil, reaper->grid->engine, storage, waits);
        return;
    }
    at->retries = 0;
    if (!pf_storage_can_delete(storage)) {
        at->done_s = INFINITY;
        return;
    }
    bool evicts = false;
    for (guint i = 0; i < at->victims->len; i++) {
        const pf_replica *victim = pf_replica_at(catalog, PF_ID_AT(at->victims, i));
        /* A new rule may have claimed it meanwhile. */
        if (victim->state != PF_REPLICA_BEING_DELETED || victim->rse != at->rse->id)
            continue;
        evicts = evicts || pf_tombstone(victim) != PF_EPOCH;
        pf_replica_reap(catalog, PF_ID_AT(at->victims, i));
    }
    const pf_rse *rse = at->rse;
    if (evicts && !rse->is_greedy)
        at->overshoot_bytes = MAX(MAX(at->overshoot_bytes, 0),
                                  rse->capacity_bytes - rse->used_bytes - rse->min_free_bytes);
    at->hurries = rse->is_greedy || at->victims->len == reaper->config->batch;
    if (!at->hurries)
        at->paused_until_s = now_s + reaper->config->pause_s;
    g_array_set_size(at->victims, 0);
}

static double step(void *context, double now_s)
{
    pf_reaper *reaper = context;
    while (pf_heap_first_key(&reaper->turns) <= now_s) {
        site *at = PF_CONTAINER(pf_heap_first(&reaper->turns), site, turn);
        if (at->victims->len)
            end_batch(reaper, at, now_s);
        else
            begin_batch(reaper, at, now_s);
        pf_catalog_announce(reaper->grid->catalog, PF_RSE_NEEDS_REAPER, at->rse->id);
    }
    return pf_heap_first_key(&reaper->turns);
}

static double watch_returns(void *context, double now_s)
{
    pf_reaper *reaper = context;
    for (pf_id id = 1; id <= reaper->grid->catalog->listed_rses; id++) {
        site *at = &reaper->sites[id];
        const pf_storage *storage = pf_storages_at(reaper->grid->storages, id);
        if (!at->victims->len || isfinite(at->done_s))
            continue;
        if (pf_storage_can_delete(storage)) {
            at->done_s = now_s;
            plan(reaper, id);
        }
        pf_vigil_keep(&at->vigil, reaper->grid->engine, storage, true);
    }
    return INFINITY;
}

static void on_rights_changed(void *watcher, pf_id rse)
{
    (void)rse;
    pf_actor_wake(watcher);
}

pf_reaper *pf_reaper_new(const pf_grid *grid, const pf_section *section)
{
    pf_catalog *catalog = grid->catalog;
    pf_reaper *reaper = g_new(pf_reaper, 1);
    *reaper = (pf_reaper){.grid = grid,
                          .section = section,
                          .config = section->values,
                          .sites = g_new(site, catalog->listed_rses + 1)};
    for (pf_id id = 1; id <= catalog->listed_rses; id++)
        reaper->sites[id] = (site){.rse = pf_rse_at(catalog, id),
                                   .victims = pf_ids_new(),
                                   .last_pass_s = -INFINITY,
                                   .short_since_s = NAN,
                                   .overshoot_bytes = -1};
    reaper->actor = pf_actor_spawn(grid->engine, "reaper", PF_ACTOR_WORKS, step, reaper);
    pf_actor *watcher =
        pf_actor_spawn(grid->engine, "reaper's watch", PF_ACTOR_WORKS, watch_returns, reaper);
    for (pf_id id = 1; id <= catalog->listed_rses; id++)
        pf_storage_wake_on_outages(pf_storages_at(grid->storages, id), watcher);
    pf_catalog_listen(catalog, PF_RSE_RIGHTS_CHANGED, on_rights_changed, watcher);
    pf_catalog_listen(catalog, PF_RSE_NEEDS_REAPER, plan, reaper);
    return reaper;
}

void pf_reaper_free(pf_reaper *reaper)
{
    for (pf_id id = 1; id <= reaper->grid->catalog->listed_rses; id++)
        g_array_unref(reaper->sites[id].victims);
    g_free(reaper->sites);
    pf_heap_clear(&reaper->turns);
    g_free(reaper);
}

static void note_blockage(const pf_rse *rse, pf_error *err)
{
    /* Where evictions kept up for a while, a moment with nothing to delete is no news. */
    if (!rse->overflows || (rse->evictions && rse->blockage == PF_NOTHING_DELETABLE))
        return;
    g_autofree char *watermark = g_strdup_printf(
        "the reaper acts only while less than min_free is free, and that is %s; raise "
        "rses.%s.min_free above the size of a file",
        rse->min_free_bytes ? pf_quantity_label((double)rse->min_free_bytes, PF_UNIT_BYTES).text
                            : "0",
        rse->name);
    pf_note(err, PF_NOTE_SPACE_NOT_FREED,
            "%s was full %" G_GINT64_FORMAT " times with nothing making room%s: %s", rse->name,
            rse->overflows, rse->evictions ? "" : ", and its eviction policy never acted",
            rse->blockage == PF_DELETION_OFF ? "deletion was off there"
            : rse->blockage == PF_ABOVE_WATERMARK
                ? watermark
                : "its replicas were locked, in use or without a tombstone");
}

void pf_reaper_report(const pf_reaper *reaper, pf_metrics *metrics, pf_error *err)
{
    pf_note_pace(reaper->section, "delete_time|workers", reaper->longest_spell_s,
                 pf_engine_now(reaper->grid->engine), err);
    for (pf_id id = 1; id <= reaper->grid->catalog->listed_rses; id++) {
        const site *at = &reaper->sites[id];
        note_blockage(at->rse, err);
        if (at->overshoot_bytes >= 0)
            pf_metrics_set_for(metrics, &pf_rucio_metrics.deletions_overshoot_bytes, at->rse->name,
                               (double)at->overshoot_bytes);
    }
}

bool pf_reaper_has_had_work(const pf_reaper *reaper)
{
    return reaper->has_had_work;
}
