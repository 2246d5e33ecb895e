/* The element's actor, and its life as a storage. */
#include "base/watchers.h"
#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"

#include <math.h>

pf_tape *pf_tape_of(const pf_storage *storage)
{
    g_assert(storage->type == &pf_tape_storage);
    return storage->state;
}

pf_tape_facts pf_tape_describe(const pf_tape *tape)
{
    const pf_drive_specs *specs = &tape->specs;
    return (pf_tape_facts){tape->switched_on, tape->config->queue, tape->cartridges->len,
                           (int64_t)specs->capacity_bytes,
                           specs->load_s + specs->rewind_s + specs->unload_s};
}

int64_t pf_tape_room(const pf_tape *tape)
{
    return tape->config->queue - tape->open_reads;
}

void pf_tape_watch(pf_tape *tape, void (*eased)(void *context), void *context)
{
    pf_watchers_add(tape->watchers, eased, context);
}

void pf_tape_reconsider(pf_tape *tape)
{
    if (!tape->has_changed)
        pf_actor_wake(tape->actor);
    tape->has_changed = true;
}

/* Of work for each drive that writes: enough for a further mount to pay. */
#define LONG_QUEUE_S 600.0

/* Reads wait for the drives if all are taken, or if one is at work on the cartridges that they
 * need. */
static void blame(pf_tape *tape, double now_s)
{
    bool is_reading = tape->busy[PF_READ] || tape->mounted >= tape->in_service;
    int64_t roomless = tape->buffer.waiting[PF_WRITE].copies.length;
    int64_t unadmitted = tape->buffer.waiting[PF_READ].copies.length;
    bool is_queue_full = tape->queued_reads >= tape->config->queue;
    int64_t queued = tape->queued_reads + (is_queue_full ? unadmitted : 0);
    int64_t is_up = !tape->is_down;
    pf_holdup_set(&tape->by_drives, is_up * (is_reading ? queued : 0), now_s);
    pf_holdup_set(&tape->by_scheduler, is_up * (tape->held_reads + (is_reading ? 0 : queued)),
                  now_s);
    pf_holdup_set(&tape->by_buffer, is_up * (roomless + (is_queue_full ? 0 : unadmitted)), now_s);
    bool has_free_drive = is_up && tape->busy[PF_READ] + tape->busy[PF_WRITE] < tape->in_service;
    pf_holdup_set(&tape->by_all_drives, is_up && !has_free_drive && queued, now_s);
    double queue_s = (double)tape->buffer.precious_bytes / tape->specs.rate;
    pf_holdup_set(&tape->by_write_delay, has_free_drive && queue_s > 0 && !tape->busy[PF_WRITE],
                  now_s);
    pf_holdup_set(&tape->by_one_writer,
                  has_free_drive && tape->busy[PF_WRITE] &&
                      queue_s > LONG_QUEUE_S * (double)tape->busy[PF_WRITE],
                  now_s);
}

/* In an outage the library stands still, and then goes on where it was. */
static void follow_outage(pf_tape *tape, double now_s)
{
    const pf_tape_buffer *buffer = &tape->buffer;
    if (tape->is_down != pf_storage_is_down(tape->storage)) {
        pf_tape_account(tape);
        tape->is_down = !tape->is_down;
        if (!tape->is_down)
            pf_drives_delay(tape, now_s - tape->down_since_s);
        tape->down_since_s = now_s;
    }
    int64_t requests = tape->open_reads + buffer->waiting[PF_WRITE].copies.length;
    pf_vigil_keep(&tape->vigil, tape->context.engine, tape->storage,
                  requests || buffer->settling.head || tape->unclassed.copies.head ||
                      isfinite(tape->next_s));
    pf_holdup_set(&tape->by_outage, tape->is_down ? requests : 0, now_s);
}

static double step(void *context, double now_s)
{
    pf_tape *tape = context;
    tape->has_changed = true;
    if (tape->has_losses)
        pf_buffer_refuse_lost(tape);
    follow_outage(tape, now_s);
    if (tape->is_down) {
        tape->has_changed = false;
        blame(tape, now_s);
        return INFINITY;
    }
    pf_buffer_expire(tape);
    pf_drives_advance(tape);
    /* Told first, since those who let go of their files make room for the rest. */
    pf_buffer_settle(tape);
    double next_s = fmin(pf_flush(tape), pf_buffer_admit(tape));
    pf_drives_dispatch(tape);
    tape->has_changed = false;
    pf_buffer_settle(tape);
    if (tape->has_eased)
        pf_watchers_tell(tape->watchers);
    tape->has_eased = false;
    blame(tape, now_s);
    return tape->next_s = fmin(next_s, fmin(tape->retry_s, pf_heap_first_key(&tape->alarms)));
}

static int open_tape(pf_storage *storage, const void *options, const pf_storage_context *context,
                     pf_error *err)
{
    (void)err;
    const pf_tape_config *config = options;
    const pf_buffer_config *buffer = config->buffer.values;
    pf_tape *tape = storage->state = g_new(pf_tape, 1);
    *tape =
        (pf_tape){.storage = storage,
                  .context = *context,
                  .config = config,
                  .specs = pf_drive_specs_of(config),
                  .model = PF_VARIANT(&config->model, pf_drive_model),
                  .scheduler = PF_VARIANT(&config->scheduler, pf_tape_scheduler),
                  .watchers = pf_watchers_new(),
                  .buffer = {.config = buffer, .size_bytes = pf_whole_bytes(buffer->size_bytes)},
                  .holding = g_ptr_array_new(),
                  .classes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, pf_class_free),
                  .drives = g_ptr_array_new_with_free_func(pf_drive_free),
                  .robots_free_s = g_array_new(FALSE, TRUE, sizeof(double)),
                  .next_s = INFINITY,
                  .tally = {.last_recall_s = NAN, .max_staging_s = NAN}};
    const void *terms = config->scheduler.variant_values;
    tape->scheduler_state = tape->scheduler->open ? tape->scheduler->open(terms) : (void *)terms;
    tape->actor = pf_actor_spawn(context->engine, "tape library", PF_ACTOR_WORKS, step, tape);
    /* So that it sees all the requests of one instant before it chooses. */
    pf_actor_go_late(tape->actor);
    pf_storage_wake_on_outages(storage, tape->actor);
    if (config->robots != INT64_MAX)
        g_array_set_size(tape->robots_free_s, (guint)config->robots);
    pf_shelf_open(tape);
    pf_tape_set_drives(tape, config->drives);
    storage->rse->is_tape = true;
    for (int direction = PF_READ; direction <= PF_WRITE; direction++)
        storage->ports[direction]->capacity = buffer->bandwidths[direction];
    return 0;
}

static void close_tape(pf_storage *storage)
{
    pf_tape *tape = storage->state;
    pf_tape_buffer *buffer = &tape->buffer;
    pf_copy_queue *const queues[] = {&buffer->waiting[PF_READ], &buffer->waiting[PF_WRITE],
                                     &buffer->arriving,         &buffer->pinned,
                                     &buffer->evictable,        &tape->unclassed};
    for (size_t i = 0; i < G_N_ELEMENTS(queues); i++)
        pf_copies_free(queues[i]);
    pf_heap *const heaps[] = {&buffer->pins, &buffer->keepings, &tape->triggers, &tape->alarms};
    for (size_t i = 0; i < G_N_ELEMENTS(heaps); i++)
        pf_heap_clear(heaps[i]);
    if (tape->scheduler->close)
        tape->scheduler->close(tape->scheduler_state);
    pf_shelf_close(tape);
    g_queue_clear(&tape->releasing);
    g_queue_clear(&buffer->settling);
    g_ptr_array_unref(tape->holding);
    g_hash_table_unref(tape->classes);
    g_ptr_array_unref(tape->drives);
    g_array_unref(tape->robots_free_s);
    g_array_unref(tape->watchers);
    g_free(tape);
}

const pf_storage_type pf_tape_storage = {.table = {.name = "tape",
                                                   .help = "A tape library behind a disk buffer.",
                                                   .options = pf_tape_options,
                                                   .size = sizeof(pf_tape_config)},
                                         .open = open_tape,
                                         .close = close_tape,
                                         .buffering = &pf_tape_buffering,
                                         .sample = pf_tape_take_sample,
                                         .audit = pf_tape_audit};
