/* The data carousel: inputs pass through a window on the site's disk, in the order of their jobs.
 *
 *   room ─▶ COMING ──arrives──▶ PRESENT ──last job lets go──▶ LINGERING ─▶ deleted
 *                                                                 └─▶ COOLING ─┘
 */
#include "base/containers/list.h"
#include "base/containers/spares.h"
#include "base/note.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rules/request.h"
#include "compute/cold_tier.h"
#include "compute/staging.h"

#include <math.h>

static pf_spares spares;

enum { AFTER_READ, AT_END };

typedef struct options {
    pf_setting cold;
    double max_cold_bytes;
    int release;
    double linger_s;
    double linger_rate;
} options;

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

typedef struct carousel {
    pf_site *site;
    const options *options;
    pf_catalog *catalog;
    pf_rse *hot;
    pf_cold_tier cold;
    pf_actor *actor;
    GHashTable *entries; /* by file */
    int64_t own_files;
    GQueue line; /* jobs that wait for room */
    /* File to the last of those that are listed under it, who form a ring by next_alike. Each is
     * under one file that it lacks. */
    GHashTable *wanted;
    pf_id_queue settled; /* files whose copy has arrived or failed */
    pf_heap deletions;
    pf_id_queue undeletable; /* files that wait for the disk to allow it again */
    pf_vigil vigil;
} carousel;

static const char *const releases[] = {"read", "end", NULL};

static const pf_option option_rows[] = {
    {PF_KEY(options, cold, PF_OPT_TEXT), .names = PF_NAMES_RSE, .occasion = PF_ON_LEAVING_WINDOW,
     .help = "A file that leaves the window is copied here first. When this is full, the site's "
             "own idle files go, in the order of its \"eviction\"."},
    {PF_QUANTITY("max_cold_size", options, max_cold_bytes, PF_UNIT_BYTES), .unlimited = true,
     .fallback = "unlimited", .needs = "cold", .occasion = PF_ON_LEAVING_WINDOW,
     .help = "Larger files are not."},
    {PF_KEY(options, release, PF_OPT_CHOICE), .choices = releases, .fallback = "read",
     .help = "Whether a job lets go of its inputs when it has read them, or when it has computed."},
    {PF_QUANTITY("linger", options, linger_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_LEAVING_WINDOW, .help = "How long a file stays when the last job has."},
    {PF_QUANTITY("linger_rate", options, linger_rate, PF_UNIT_RATE), .positive = true,
     .unlimited = true, .fallback = "unlimited", .occasion = PF_ON_LEAVING_WINDOW,
     .help = "It stays for its size over this as well."},
    {0}};

static entry *find(const carousel *self, pf_id file)
{
    return g_hash_table_lookup(self->entries, GUINT_TO_POINTER(file));
}

static int64_t bytes_of(const carousel *self, pf_id file)
{
    return pf_file_at(self->catalog, file)->bytes;
}

static void forget(carousel *self, entry *gone)
{
    self->own_files -= gone->is_own;
    if (gone->replica)
        pf_replica_unpin(self->catalog, gone->replica);
    g_hash_table_remove(self->entries, GUINT_TO_POINTER(gone->file));
}

static void delete_at(carousel *self, entry *leaving, double time_s)
{
    pf_heap_set(&self->deletions, &leaving->due, time_s, leaving->file);
    pf_actor_wake_at(self->actor, time_s);
}

static void let_go(carousel *self, entry *idle)
{
    if (idle->users || idle->phase != PRESENT)
        return;
    if (!idle->is_own || self->hot->capacity_bytes == INT64_MAX) {
        forget(self, idle);
        return;
    }
    idle->phase = LINGERING;
    self->site->missed &= ~PF_OCCASION(PF_ON_LEAVING_WINDOW);
    delete_at(self, idle,
              *self->catalog->now_s + self->options->linger_s +
                  (double)idle->bytes / self->options->linger_rate);
}

static void release(void *state, pf_job *job, bool has_ended)
{
    carousel *self = state;
    if (!has_ended && self->options->release == AT_END)
        return;
    job->holds_inputs = false;
    for (uint32_t i = 0; i < job->count; i++) {
        entry *input = find(self, pf_job_file(job, i));
        pf_catalog_fetch_ahead(self->catalog, input->file, input->replica); /* for its deletion */
        if (input->jobs.head)
            g_queue_remove(&input->jobs, job);
        input->users--;
        let_go(self, input);
    }
}

static entry *add_entry(carousel *self, pf_id file, pf_id replica, bool is_own)
{
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    entry *added = pf_spares_take(&spares, sizeof *added);
    *added = (entry){.file = file,
                     .bytes = bytes_of(self, file),
                     .replica = record->state == PF_REPLICA_BEING_DELETED ? PF_NONE : replica,
                     .phase = record->has_request ? COMING : PRESENT,
                     .is_own = is_own};
    if (added->replica)
        pf_replica_pin(self->catalog, replica);
    self->own_files += is_own;
    g_hash_table_insert(self->entries, GUINT_TO_POINTER(file), added);
    return added;
}

static bool needs_room(const carousel *self, pf_id file)
{
    return !pf_replica_find(self->catalog, file, self->hot->id) && !find(self, file);
}

/* Of its inputs, or of those that need room; each file counts once. */
static double input_bytes(const carousel *self, const pf_job *job, bool only_missing)
{
    g_autoptr(GHashTable) counted = job->count > 1 ? g_hash_table_new(NULL, NULL) : NULL;
    double bytes = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        if ((!only_missing || needs_room(self, file)) &&
            (!counted || g_hash_table_add(counted, GUINT_TO_POINTER(file))))
            bytes += (double)bytes_of(self, file);
    }
    return bytes;
}

static void take_hold(carousel *self, pf_job *job)
{
    job->holds_inputs = true;
    job->pending = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        entry *input = find(self, file);
        input = input ? input
                      : add_entry(self, file, pf_replica_find(self->catalog, file, self->hot->id),
                                  false);
        input->users++;
        if (input->phase == COMING) {
            g_queue_push_tail(&input->jobs, job);
            job->pending++;
        } else {
            input->phase = PRESENT;
            pf_heap_remove(&self->deletions, &input->due);
        }
    }
    if (!job->pending)
        pf_job_queue(job);
}

static void list_under(carousel *self, pf_job *job, pf_id file)
{
    pf_job *last = g_hash_table_lookup(self->wanted, GUINT_TO_POINTER(file));
    job->pending = file;
    job->next_alike = last ? last->next_alike : job;
    if (last)
        last->next_alike = job;
    g_hash_table_insert(self->wanted, GUINT_TO_POINTER(file), job);
}

static void unlist(carousel *self, pf_job *job)
{
    void *file = GUINT_TO_POINTER(job->pending);
    pf_job *last = g_hash_table_lookup(self->wanted, file);
    pf_job *before = last;
    while (before->next_alike != job)
        before = before->next_alike;
    before->next_alike = job->next_alike;
    if (before == job)
        g_hash_table_remove(self->wanted, file);
    else if (last == job)
        g_hash_table_insert(self->wanted, file, before);
}

/* Appends all that are listed under the file to the chain that ends in `tail`. Returns its new end.
 */
static pf_job *unlist_all(carousel *self, pf_id file, pf_job *tail)
{
    void *last = NULL;
    if (!g_hash_table_steal_extended(self->wanted, GUINT_TO_POINTER(file), NULL, &last))
        return tail;
    tail->next_alike = g_steal_pointer(&((pf_job *)last)->next_alike);
    return last;
}

static void leave_line(carousel *self, pf_job *job)
{
    if (g_steal_pointer(&job->place.data))
        pf_list_unlink(&self->line, &job->place);
}

/* A job holds all its inputs or none, so that no two wait for each other's space. While it is in
 * line, `pending` is the file that it is listed under. */
static void consider(carousel *self, pf_job *job)
{
    for (uint32_t i = 0; i < job->count; i++) {
        if (!needs_room(self, pf_job_file(job, i)))
            continue;
        list_under(self, job, pf_job_file(job, i));
        if (!job->place.data) {
            job->place.data = job;
            pf_list_append(&self->line, &job->place);
        }
        return;
    }
    leave_line(self, job);
    take_hold(self, job);
}

/* Whoever else waits for its files moves with it. */
static void bring_in(carousel *self, pf_job *job)
{
    pf_job *last = job;
    job->next_alike = NULL;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        if (!needs_room(self, file))
            continue;
        pf_id replica = pf_request_cached_copy(self->catalog, file, self->hot->id,
                                               &(pf_request){.activity = "carousel"});
        pf_replica_claim_space(self->catalog, replica);
        add_entry(self, file, replica, true);
        self->site->tally.copies++;
        pf_cold_tier_note_use(&self->cold, file);
        last = unlist_all(self, file, last);
    }
    for (pf_job *next = NULL; job; job = next) {
        next = job->next_alike;
        consider(self, job);
    }
}

static double window_bytes(const carousel *self)
{
    return (double)(self->hot->capacity_bytes - self->hot->min_free_bytes);
}

/* Nothing overtakes the first in line. */
static void admit(carousel *self)
{
    for (pf_job *job; (job = g_queue_peek_head(&self->line));) {
        bool fits = input_bytes(self, job, true) <=
                    fmax(window_bytes(self) - (double)self->hot->used_bytes, 0);
        if (!fits && self->own_files)
            return;
        unlist(self, job);
        const GList *next = job->place.next;
        if (next) {
            const pf_job *second = PF_CONTAINER(next, const pf_job, place);
            pf_catalog_fetch_ahead(self->catalog, second->pending, second->inputs[0]);
            if (next->next)
                pf_job_fetch_ahead(PF_CONTAINER(next->next, const pf_job, place));
        }
        if (fits) {
            bring_in(self, job);
        } else {
            leave_line(self, job);
            pf_job_fail(job, "other data leaves its inputs no room on the site's disk");
        }
    }
}

static void blame(carousel *self)
{
    if (self->undeletable.count || self->vigil.holds_engine)
        pf_vigil_keep(&self->vigil, self->site->grid->engine, self->site->storage,
                      self->undeletable.count && self->line.head);
    pf_holdup_set(&self->site->by_space, self->line.length, *self->catalog->now_s);
}

static void stage(void *state, pf_job *job)
{
    carousel *self = state;
    if (input_bytes(self, job, false) > window_bytes(self) - (double)self->hot->untracked_bytes) {
        pf_job_fail(job,
                    "its inputs are larger than the site's disk, and can never fit the window");
        return;
    }
    consider(self, job);
    if (self->line.length == 1)
        admit(self);
    blame(self);
}

static void settle(carousel *self, entry *input)
{
    const pf_replica *record = pf_replica_at(self->catalog, input->replica);
    if (input->phase == COOLING)
        delete_at(self, input, *self->catalog->now_s);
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
    let_go(self, input);
}

static void delete_file(carousel *self, entry *leaving)
{
    pf_id replica = leaving->replica;
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    pf_heap_remove(&self->deletions, &leaving->due);
    bool is_new = leaving->phase == LINGERING && record->state == PF_REPLICA_AVAILABLE;
    leaving->phase = COOLING;
    if (is_new && self->cold.rse && (double)leaving->bytes <= self->options->max_cold_bytes &&
        pf_cold_tier_take(&self->cold, leaving->file))
        return;
    if (!record->is_locked && !pf_storage_can_delete(self->site->storage)) {
        pf_id_queue_push(&self->undeletable, leaving->file);
        return;
    }
    leaving->awaits_pins = false;
    pf_replica_unpin(self->catalog, replica);
    if (record->is_locked || pf_replica_evict(self->catalog, replica)) {
        leaving->replica = PF_NONE;
        forget(self, leaving);
        return;
    }
    pf_replica_pin(self->catalog, replica);
    leaving->awaits_pins = self->hot->tells_of_pins = true;
}

static double step(void *context, double now_s)
{
    carousel *self = context;
    while (self->settled.count) {
        entry *input = find(self, pf_id_queue_pop(&self->settled));
        if (input && input->replica)
            settle(self, input);
    }
    while (self->undeletable.count && pf_storage_can_delete(self->site->storage)) {
        entry *kept = find(self, pf_id_queue_pop(&self->undeletable));
        if (kept && kept->phase == COOLING)
            delete_at(self, kept, now_s);
    }
    while (pf_heap_first_key(&self->deletions) <= now_s)
        delete_file(self, PF_CONTAINER(pf_heap_first(&self->deletions), entry, due));
    admit(self);
    blame(self);
    pf_actor_reschedule(self->actor,
                        self->settled.count ? now_s : pf_heap_first_key(&self->deletions));
    return INFINITY;
}

static void on_settled(void *context, pf_id replica)
{
    carousel *self = context;
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    if ((record->rse == self->hot->id || (self->cold.rse && record->rse == self->cold.rse->id)) &&
        find(self, record->file)) {
        pf_id_queue_push(&self->settled, record->file);
        pf_actor_wake(self->actor);
    }
}

static void on_unpinned(void *context, pf_id replica)
{
    carousel *self = context;
    entry *kept = find(self, pf_replica_at(self->catalog, replica)->file);
    if (kept && kept->awaits_pins && kept->phase == COOLING)
        delete_at(self, kept, *self->catalog->now_s);
}

static void on_reaping(void *context, pf_id replica)
{
    carousel *self = context;
    if (self->line.head && pf_replica_at(self->catalog, replica)->rse == self->hot->id)
        pf_actor_wake(self->actor);
}

static void on_rights_changed(void *context, pf_id rse)
{
    carousel *self = context;
    if (rse == self->hot->id && self->undeletable.count)
        pf_actor_wake(self->actor);
}

static bool is_leaving(const void *state, pf_id file)
{
    const entry *found = find(state, file);
    return found && found->phase > PRESENT;
}

static void free_entry(void *memory)
{
    g_queue_clear(&((entry *)memory)->jobs);
    pf_spares_give(&spares, memory);
}

static void *open_carousel(pf_site *site, const void *settings, pf_error *err)
{
    const options *given = settings;
    const pf_grid *grid = site->grid;
    carousel *self = g_new(carousel, 1);
    *self = (carousel){.site = site,
                       .options = given,
                       .catalog = grid->catalog,
                       .hot = site->storage->rse,
                       .entries = g_hash_table_new_full(NULL, NULL, NULL, free_entry),
                       .wanted = g_hash_table_new(NULL, NULL)};
    pf_storage *cold = given->cold.text ? pf_storages_find(grid->storages, given->cold.text) : NULL;
    if (cold == site->storage)
        pf_fail(err, "%s: \"%s\" is the site's own element; name another", given->cold.where,
                given->cold.text);
    else if (cold &&
             pf_manager_require_pair(grid->manager, site->storage, cold, given->cold.where, err) &&
             pf_manager_require_pair(grid->manager, cold, site->storage, given->cold.where, err))
        self->cold = (pf_cold_tier){.catalog = grid->catalog, .storage = cold, .rse = cold->rse};
    site->missed |= PF_OCCASION(PF_ON_LEAVING_WINDOW);
    self->actor = pf_actor_spawn(grid->engine, "carousel", PF_ACTOR_WORKS, step, self);
    pf_catalog_listen(grid->catalog, PF_REPLICA_ARRIVED, on_settled, self);
    pf_catalog_listen(grid->catalog, PF_REPLICA_FAILED, on_settled, self);
    pf_catalog_listen(grid->catalog, PF_REPLICA_REAPING, on_reaping, self);
    pf_catalog_listen(grid->catalog, PF_RSE_RIGHTS_CHANGED, on_rights_changed, self);
    pf_rse_listen(self->hot, PF_REPLICA_UNPINNED, on_unpinned, self);
    pf_storage_wake_on_outages(site->storage, self->actor);
    return self;
}

static void report(const void *state, pf_error *err)
{
    const carousel *self = state;
    if (self->undeletable.count)
        pf_note(err, PF_NOTE_SPACE_NOT_FREED,
                "the carousel of %s left used files on %s, since that is %s",
                self->site->config->name.text, self->hot->name,
                pf_storage_is_down(self->site->storage) ? "down" : "closed for deletion");
}

static void close_carousel(void *state)
{
    carousel *self = state;
    pf_heap_clear(&self->deletions);
    pf_cold_tier_clear(&self->cold);
    pf_id_queue_clear(&self->settled);
    pf_id_queue_clear(&self->undeletable);
    g_hash_table_unref(self->entries);
    g_hash_table_unref(self->wanted);
    g_free(self);
}

const pf_staging pf_carousel_staging = {
    .table = {.name = "carousel",
              .help = "A job's inputs are copied to the site's disk before it gets a slot, and "
                      "deleted after use if that disk has a capacity. They leave its min_free.",
              .options = option_rows,
              .size = sizeof(options)},
    .needs_storage = true,
    .open = open_carousel,
    .close = close_carousel,
    .stage = stage,
    .release = release,
    .report = report,
    .is_leaving = is_leaving};
