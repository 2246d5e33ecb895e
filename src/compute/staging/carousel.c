/* The data carousel: inputs pass through a window on the site's disk, in the order of their jobs.
 * This is the line of jobs that wait for room there. */
#include "base/containers/list.h"
#include "base/note.h"
#include "compute/staging.h"
#include "compute/staging/window.h"

#include <math.h>

enum { AFTER_READ, AT_END };

typedef struct options {
    pf_window_terms window;
    int release;
} options;

typedef struct carousel {
    pf_window window;
    const options *options;
    GQueue line;
    /* File to the last of those that are listed under it, who form a ring by next_alike. Each is
     * under one file that it lacks. */
    GHashTable *wanted;
    pf_vigil vigil;
} carousel;

static const char *const releases[] = {"read", "end", NULL};

static const pf_option option_rows[] = {
    {.key = "cold",
     .offset = offsetof(options, window.cold),
     .type = PF_OPT_TEXT,
     .names = PF_NAMES_RSE,
     .occasion = PF_ON_LEAVING_WINDOW,
     .help = "A file that leaves the window is copied here first. When this is full, the site's "
             "own idle files go, in the order of its \"eviction\"."},
    {PF_QUANTITY("max_cold_size", options, window.max_cold_bytes, PF_UNIT_BYTES), .unlimited = true,
     .fallback = "unlimited", .needs = "cold", .occasion = PF_ON_LEAVING_WINDOW,
     .help = "Files larger than this are not copied to the cold element."},
    {PF_KEY(options, release, PF_OPT_CHOICE), .choices = releases, .fallback = "read",
     .help = "Whether a job lets go of its inputs when it has read them, or when it has computed."},
    {PF_QUANTITY("linger", options, window.linger_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_LEAVING_WINDOW,
     .help = "How long a file stays in the window after the last job has let go of it."},
    {PF_QUANTITY("linger_rate", options, window.linger_rate, PF_UNIT_RATE), .positive = true,
     .unlimited = true, .fallback = "unlimited", .occasion = PF_ON_LEAVING_WINDOW,
     .help = "A file also lingers for its size divided by this rate."},
    {0}};

static int64_t bytes_of(const carousel *self, pf_id file)
{
    return pf_file_at(self->window.catalog, file)->bytes;
}

/* Of its inputs, or of those that need room; each file counts once. */
static double input_bytes(const carousel *self, const pf_job *job, bool only_missing)
{
    g_autoptr(GHashTable) counted = job->count > 1 ? g_hash_table_new(NULL, NULL) : NULL;
    double bytes = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        if ((!only_missing || pf_window_lacks(&self->window, file)) &&
            (!counted || g_hash_table_add(counted, GUINT_TO_POINTER(file))))
            bytes += (double)bytes_of(self, file);
    }
    return bytes;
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
        if (!pf_window_lacks(&self->window, pf_job_file(job, i)))
            continue;
        list_under(self, job, pf_job_file(job, i));
        if (!job->place.data) {
            job->place.data = job;
            pf_list_append(&self->line, &job->place);
        }
        return;
    }
    leave_line(self, job);
    pf_window_hold(&self->window, job);
}

/* Whoever else waits for its files moves with it. */
static void bring_in(carousel *self, pf_job *job)
{
    pf_job *last = job;
    job->next_alike = NULL;
    for (uint32_t i = 0; i < job->count; i++) {
        pf_id file = pf_job_file(job, i);
        if (!pf_window_lacks(&self->window, file))
            continue;
        pf_window_bring(&self->window, file);
        last = unlist_all(self, file, last);
    }
    for (pf_job *next = NULL; job; job = next) {
        next = job->next_alike;
        consider(self, job);
    }
}

static double window_bytes(const carousel *self)
{
    return (double)(self->window.hot->capacity_bytes - self->window.hot->min_free_bytes);
}

/* Nothing overtakes the first in line. */
static void admit(carousel *self)
{
    for (pf_job *job; (job = g_queue_peek_head(&self->line));) {
        bool fits = input_bytes(self, job, true) <=
                    fmax(window_bytes(self) - (double)self->window.hot->used_bytes, 0);
        if (!fits && self->window.own_files)
            return;
        unlist(self, job);
        const GList *next = job->place.next;
        if (next) {
            const pf_job *second = PF_CONTAINER(next, const pf_job, place);
            pf_catalog_fetch_ahead(self->window.catalog, second->pending, second->inputs[0]);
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
    if (self->window.undeletable.count || self->vigil.holds_engine)
        pf_vigil_keep(&self->vigil, self->window.site->grid->engine, self->window.site->storage,
                      self->window.undeletable.count && self->line.head);
    pf_holdup_set(&self->window.site->by_space, self->line.length, *self->window.catalog->now_s);
}

static void stage(void *state, pf_job *job)
{
    carousel *self = state;
    if (input_bytes(self, job, false) >
        window_bytes(self) - (double)self->window.hot->untracked_bytes) {
        pf_job_fail(job,
                    "its inputs are larger than the site's disk, and can never fit the window");
        return;
    }
    consider(self, job);
    if (self->line.length == 1)
        admit(self);
    blame(self);
}

static void release(void *state, pf_job *job, bool has_ended)
{
    carousel *self = state;
    if (has_ended || self->options->release == AFTER_READ)
        pf_window_release(&self->window, job);
}

static bool is_leaving(const void *state, pf_id file)
{
    return pf_window_is_leaving(&((const carousel *)state)->window, file);
}

static double step(void *context, double now_s)
{
    carousel *self = context;
    pf_window *window = &self->window;
    pf_window_advance(window, now_s);
    admit(self);
    blame(self);
    pf_actor_reschedule(window->actor,
                        window->settled.count ? now_s : pf_heap_first_key(&window->deletions));
    return INFINITY;
}

static void on_reaping(void *context, pf_id replica)
{
    carousel *self = context;
    (void)replica;
    if (self->line.head)
        pf_actor_wake(self->window.actor);
}

static void *open_carousel(pf_site *site, const void *settings, pf_error *err)
{
    carousel *self = g_new(carousel, 1);
    *self = (carousel){.options = settings, .wanted = g_hash_table_new(NULL, NULL)};
    pf_window_open(&self->window, site, &self->options->window,
                   pf_actor_spawn(site->grid->engine, "carousel", PF_ACTOR_WORKS, step, self), err);
    pf_rse_listen(self->window.hot, PF_REPLICA_REAPING, on_reaping, self);
    return self;
}

static void report(const void *state, pf_error *err)
{
    const carousel *self = state;
    if (self->window.undeletable.count)
        pf_note(err, PF_NOTE_SPACE_NOT_FREED,
                "the carousel of %s left used files on %s, since that is %s",
                self->window.site->config->name.text, self->window.hot->name,
                pf_storage_is_down(self->window.site->storage) ? "down" : "closed for deletion");
}

static void close_carousel(void *state)
{
    carousel *self = state;
    pf_window_clear(&self->window);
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
