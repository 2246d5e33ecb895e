#include "compute/staging/window.h"

#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rules/request.h"

typedef enum phase { COMING, PRESENT, LINGERING, COOLING } phase;

/* A file in the window. */
typedef struct entry {
    pf_id file;
    pf_id replica; /* pinned; PF_NONE if others are deleting it, so that jobs read elsewhere */
    int64_t bytes;
    phase phase;
    uint32_t users;
    bool is_own;      /* so the carousel deletes it */
    bool awaits_pins; /* of others, before it can be deleted */
    pf_heap_node due;
    GQueue jobs; /* one for each read that waits for its arrival */
} entry;

static entry *find(const pf_window *window, pf_id file)
{
    return g_hash_table_lookup(window->entries, GUINT_TO_POINTER(file));
}

static void forget(pf_window *window, entry *gone)
{
    window->own_files -= gone->is_own;
    if (gone->replica)
        pf_replica_unpin(window->catalog, gone->replica);
    g_hash_table_steal(window->entries, GUINT_TO_POINTER(gone->file));
    pf_spares_give(&window->spares, gone);
}

static void delete_at(pf_window *window, entry *leaving, double time_s)
{
    pf_heap_set(&window->deletions, &leaving->due, time_s, leaving->file);
    pf_actor_wake_at(window->actor, time_s);
}

static void let_go(pf_window *window, entry *idle)
{
    if (idle->users || idle->phase != PRESENT)
        return;
    if (!idle->is_own || window->hot->capacity_bytes == INT64_MAX) {
        forget(window, idle);
        return;
    }
    idle->phase = LINGERING;
    window->site->missed &= ~PF_OCCASION(PF_ON_LEAVING_WINDOW);
    delete_at(window, idle,
              *window->catalog->now_s + window->terms->linger_s +
                  (double)idle->bytes / window->terms->linger_rate);
}

void pf_window_release(pf_window *window, pf_job *job)
{
    job->holds_inputs = false;
    for (uint32_t i = 0; i < job->count; i++) {
        entry *input = find(window, pf_job_file(job, i));
        pf_catalog_fetch_ahead(window->catalog, input->file, input->replica); /* for its deletion */
        if (input->jobs.head)
            g_queue_remove(&input->jobs, job);
        input->users--;
        let_go(window, input);
    }
}

static entry *add_entry(pf_window *window, pf_id file, pf_id replica, bool is_own)
{
    const pf_replica *record = pf_replica_at(window->catalog, replica);
    entry *added = pf_spares_take(&window->spares, sizeof *added);
    *added = (entry){.file = file,
                     .bytes = pf_file_at(window->catalog, file)->bytes,
                     .replica = record->state == PF_REPLICA_BEING_DELETED ? PF_NONE : replica,
                     .phase = record->has_request ? COMING : PRESENT,
                     .is_own = is_own};
    if (added->replica)
        pf_replica_pin(window->catalog, replica);
    window->own_files += is_own;
    g_hash_table_insert(window->entries, GUINT_TO_POINTER(file), added);
    return added;
}

bool pf_window_lacks(const pf_window *window, pf_id file)
{
    return !pf_replica_find(window->catalog, file, window->hot->id) && !find(window, file);
}

bool pf_window_is_leaving(const pf_window *window, pf_id file)
{
    const entry *found = find(window, file);
    return found && found->phase > PRESENT;
}

void pf_window_bring(pf_window *window, pf_id file)
{
    pf_id replica = pf_request_cached_copy(window->catalog, file, window->hot->id,
                                           &(pf_request){.activity = "carousel"});
    pf_replica_claim_space(window->catalog, replica);
    add_entry(window, file, replica, true);
    window->site->tally.copies++;
    /* That the file is wanted again counts as a read of its cold copy. */
    pf_id cold = window->cold
                     ? pf_replica_find(window->catalog, file, window->cold->storage->rse->id)
                     : PF_NONE;
    if (cold)
        pf_replica_touch(window->catalog, cold);
}

void pf_window_hold(pf_window *window, pf_job *job)
{
    job->holds_inputs = true;
    job->pending = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        entry *input = find(window, file);
        input = input ? input
                      : add_entry(window, file,
                                  pf_replica_find(window->catalog, file, window->hot->id), false);
        input->users++;
        if (input->phase == COMING) {
            g_queue_push_tail(&input->jobs, job);
            job->pending++;
        } else {
            input->phase = PRESENT;
            pf_heap_remove(&window->deletions, &input->due);
        }
    }
    if (!job->pending)
        pf_job_queue(job);
}

static void settle(pf_window *window, entry *input)
{
    const pf_replica *record = pf_replica_at(window->catalog, input->replica);
    if (input->phase == COOLING)
        delete_at(window, input, *window->catalog->now_s);
    if (input->phase != COMING || record->has_request)
        return;
    input->phase = PRESENT;
    input->users++;
    for (pf_job *job; (job = g_queue_pop_head(&input->jobs));) {
        if (record->state != PF_REPLICA_AVAILABLE)
            pf_job_fail(job, "an input could not be copied to the site's disk");
        else if (!--job->pending)
            pf_job_queue(job);
    }
    input->users--;
    let_go(window, input);
}

/* Asks for a copy in the cold tier. False if that has one, or no room. */
static bool cool(const pf_window *window, const entry *leaving)
{
    const pf_rse *cold = window->cold->storage->rse;
    if ((double)leaving->bytes > window->terms->max_cold_bytes ||
        leaving->bytes > cold->capacity_bytes - cold->untracked_bytes ||
        pf_replica_find(window->catalog, leaving->file, cold->id) ||
        !pf_site_cache_make_room(window->cold, leaving->file))
        return false;
    pf_id replica = pf_request_cached_copy(window->catalog, leaving->file, cold->id,
                                           &(pf_request){.activity = "cold tier"});
    pf_replica_claim_space(window->catalog, replica);
    if (cold->capacity_bytes != INT64_MAX)
        pf_site_cache_add(window->cold, replica);
    return true;
}

static void delete_file(pf_window *window, entry *leaving)
{
    pf_id replica = leaving->replica;
    const pf_replica *record = pf_replica_at(window->catalog, replica);
    pf_heap_remove(&window->deletions, &leaving->due);
    bool is_new = leaving->phase == LINGERING && record->state == PF_REPLICA_AVAILABLE;
    leaving->phase = COOLING;
    if (is_new && window->cold && cool(window, leaving))
        return;
    if (!record->is_locked && !pf_storage_can_delete(window->site->storage)) {
        pf_id_queue_push(&window->undeletable, leaving->file);
        return;
    }
    leaving->awaits_pins = false;
    pf_replica_unpin(window->catalog, replica);
    if (record->is_locked || pf_replica_evict(window->catalog, replica)) {
        leaving->replica = PF_NONE;
        forget(window, leaving);
        return;
    }
    pf_replica_pin(window->catalog, replica);
    leaving->awaits_pins = window->hot->tells_of_pins = true;
}

void pf_window_advance(pf_window *window, double now_s)
{
    while (window->settled.count) {
        entry *input = find(window, pf_id_queue_pop(&window->settled));
        if (input && input->replica)
            settle(window, input);
    }
    while (window->undeletable.count && pf_storage_can_delete(window->site->storage)) {
        entry *kept = find(window, pf_id_queue_pop(&window->undeletable));
        if (kept && kept->phase == COOLING)
            delete_at(window, kept, now_s);
    }
    while (pf_heap_first_key(&window->deletions) <= now_s)
        delete_file(window, PF_CONTAINER(pf_heap_first(&window->deletions), entry, due));
}

static void on_settled(void *context, pf_id replica)
{
    pf_window *window = context;
    const pf_replica *record = pf_replica_at(window->catalog, replica);
    if ((record->rse == window->hot->id ||
         (window->cold && record->rse == window->cold->storage->rse->id)) &&
        find(window, record->file)) {
        pf_id_queue_push(&window->settled, record->file);
        pf_actor_wake(window->actor);
    }
}

static void on_unpinned(void *context, pf_id replica)
{
    pf_window *window = context;
    entry *kept = find(window, pf_replica_at(window->catalog, replica)->file);
    if (kept && kept->awaits_pins && kept->phase == COOLING)
        delete_at(window, kept, *window->catalog->now_s);
}

static void on_rights_changed(void *context, pf_id rse)
{
    pf_window *window = context;
    if (rse == window->hot->id && window->undeletable.count)
        pf_actor_wake(window->actor);
}

static void free_entry(void *memory)
{
    g_queue_clear(&((entry *)memory)->jobs);
    g_free(memory);
}

void pf_window_open(pf_window *window, pf_site *site, const pf_window_terms *terms, pf_actor *actor,
                    pf_error *err)
{
    const pf_grid *grid = site->grid;
    *window = (pf_window){.site = site,
                          .terms = terms,
                          .catalog = grid->catalog,
                          .hot = site->storage->rse,
                          .actor = actor,
                          .entries = g_hash_table_new_full(NULL, NULL, NULL, free_entry)};
    pf_storage *cold = terms->cold.text ? pf_storages_find(grid->storages, terms->cold.text) : NULL;
    g_autofree char *purpose = g_strconcat("cold tier of ", site->config->name.text, NULL);
    if (cold == site->storage)
        pf_fail(err, "%s: \"%s\" is the site's own element; name another", terms->cold.where,
                terms->cold.text);
    else if (cold &&
             pf_manager_require_pair(grid->manager, site->storage, cold, terms->cold.where, err) &&
             pf_manager_require_pair(grid->manager, cold, site->storage, terms->cold.where, err))
        window->cold = pf_site_cache_new(grid->catalog, cold, PF_COLD_TIER, purpose);
    site->missed |= PF_OCCASION(PF_ON_LEAVING_WINDOW);
    pf_catalog_listen(grid->catalog, PF_REPLICA_ARRIVED, on_settled, window);
    pf_catalog_listen(grid->catalog, PF_REPLICA_FAILED, on_settled, window);
    pf_catalog_listen(grid->catalog, PF_RSE_RIGHTS_CHANGED, on_rights_changed, window);
    pf_rse_listen(window->hot, PF_REPLICA_UNPINNED, on_unpinned, window);
    pf_storage_wake_on_outages(site->storage, actor);
}

void pf_window_clear(pf_window *window)
{
    pf_heap_clear(&window->deletions);
    pf_site_cache_free(window->cold);
    pf_id_queue_clear(&window->settled);
    pf_id_queue_clear(&window->undeletable);
    g_hash_table_unref(window->entries);
    pf_spares_clear(&window->spares);
}
