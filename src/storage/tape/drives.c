/* The life of a drive.
 *
 *   IDLE ─▶ FETCHING ─▶ LOADING ─▶ WORKING ─▶ UNLOADING ─▶ RETURNING ─▶ IDLE, FETCHING or BROKEN
 *                                   ▲   ▼         ▲
 *                             IDLE, with its cartridge
 */
#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"

#include <math.h>

void pf_line_add(pf_tape *tape, pf_line *line, pf_copy *copy)
{
    pf_copy_move(tape, copy, &line->queue);
    if (!line->member.data) {
        line->member.data = line;
        g_queue_push_tail_link(&tape->lines, &line->member);
    }
}

static void enter(pf_tape *tape, pf_drive *drive, pf_drive_state state, double until_s)
{
    drive->state = state;
    pf_heap_set(&tape->alarms, &drive->alarm, until_s, drive->index);
}

/* When a move that can begin at `ready_s` is over. */
static double use_robot(const pf_tape *tape, double ready_s)
{
    GArray *robots = tape->robots_free_s;
    if (!robots->len)
        return ready_s + tape->config->robot_s;
    double *first = &g_array_index(robots, double, 0);
    for (guint i = 1; i < robots->len; i++)
        first =
            g_array_index(robots, double, i) < *first ? &g_array_index(robots, double, i) : first;
    return *first = fmax(*first, ready_s) + tape->config->robot_s;
}

static bool is_switched_on(const pf_tape *tape, const pf_drive *drive)
{
    return drive->index < tape->switched_on;
}

static bool can_go_on(const pf_tape *tape, pf_drive *drive)
{
    drive->is_failing = drive->loaded && pf_tape_now(tape) - drive->mount.loaded_s >= drive->life_s;
    return !drive->is_failing && is_switched_on(tape, drive);
}

static void take_up(pf_tape *tape, pf_drive *drive, pf_pick pick)
{
    if (!pick.cartridge) {
        pick.cartridge = pf_cartridge_at(tape, pf_tape_cartridge(tape, NULL));
        g_ptr_array_add(PF_CONTAINER(pick.line, pf_class, line)->open, pick.cartridge);
    }
    drive->line = pick.line;
    drive->wanted = pick.cartridge;
    drive->wanted_s = pf_oldest_s(&pick.line->queue);
    pick.cartridge->drive = drive;
    pick.line->drives++;
    tape->busy[pick.line->direction]++;
}

/* Returns the line that it served. */
static pf_line *put_down(pf_tape *tape, pf_drive *drive)
{
    pf_line *line = g_steal_pointer(&drive->line);
    for (guint i = drive->done; i < drive->batch->len; i++) {
        pf_copy *copy = drive->batch->pdata[i];
        copy->state = PF_COPY_QUEUED;
        if (copy->is_lost)
            pf_buffer_drop(tape, copy);
    }
    g_ptr_array_set_size(drive->batch, 0);
    drive->wanted = NULL;
    line->drives--;
    line->left_s = drive->idle_s = pf_tape_now(tape);
    tape->busy[line->direction]--;
    return line;
}

/* They stay in their line until they are read, so that a drive that breaks has nothing to put back.
 */
static void take_batch(const pf_tape *tape, pf_drive *drive)
{
    int64_t most_files = INT64_MAX;
    double most_bytes = INFINITY;
    if (tape->scheduler->limit_batch)
        tape->scheduler->limit_batch(tape->scheduler_state, &most_files, &most_bytes);
    drive->batch_bytes = 0;
    for (GList *member = drive->line->queue.copies.head;
         member && drive->batch->len < most_files && drive->batch_bytes < most_bytes;
         member = member->next) {
        pf_copy *copy = member->data;
        copy->state = PF_COPY_BATCHED;
        drive->batch_bytes += (double)copy->bytes;
        g_ptr_array_add(drive->batch, copy);
    }
    tape->model->arrange(&tape->specs, tape->config->model.variant_values, drive);
}

/* False if its batch has none left. */
static bool start_file(pf_tape *tape, pf_drive *drive)
{
    while (drive->done < drive->batch->len &&
           ((pf_copy *)drive->batch->pdata[drive->done])->is_lost)
        pf_buffer_drop(tape, drive->batch->pdata[drive->done++]);
    if (drive->done == drive->planned)
        return false;
    pf_copy *copy =
        drive->batch->len ? drive->batch->pdata[drive->done] : pf_first_copy(&drive->line->queue);
    if (!drive->batch->len) {
        if (!copy || (double)(drive->loaded->fill_bytes + copy->bytes) > tape->specs.capacity_bytes)
            return false;
        pf_copy_move(tape, copy, &drive->writing);
        copy->cartridge = drive->loaded;
        copy->offset = pf_cartridge_append(drive->loaded, copy->bytes);
    }
    double time_s =
        isnan(copy->busy_s)
            ? tape->model->time_s(&tape->specs, tape->config->model.variant_values, drive, copy)
            : copy->busy_s;
    enter(tape, drive, PF_DRIVE_WORKING, pf_tape_now(tape) + time_s);
    return true;
}

static bool start_batch(pf_tape *tape, pf_drive *drive)
{
    drive->done = 0;
    drive->planned = drive->line->queue.copies.length;
    if (drive->line->direction == PF_READ) {
        take_batch(tape, drive);
        drive->planned = drive->batch->len;
    }
    return start_file(tape, drive);
}

static void finish_file(pf_tape *tape, pf_drive *drive)
{
    pf_copy *copy =
        drive->batch->len ? drive->batch->pdata[drive->done] : pf_first_copy(&drive->writing);
    drive->done++;
    drive->head = copy->offset + copy->bytes;
    if (copy->is_lost) {
        pf_buffer_drop(tape, copy);
        return;
    }
    drive->mount.files++;
    if (copy->state == PF_COPY_PRECIOUS) {
        drive->mount.written_bytes += copy->bytes;
        tape->tally.written_bytes += (double)copy->bytes;
        if (copy->file)
            *pf_location_find(tape, copy->file) =
                (pf_location){drive->loaded->id, copy->offset, copy};
    } else {
        drive->mount.read_bytes += copy->bytes;
        pf_tape_note_stage(tape, copy, drive);
    }
    pf_buffer_cache(tape, copy);
}

static void fetch(pf_tape *tape, pf_drive *drive)
{
    enter(tape, drive, PF_DRIVE_FETCHING,
          use_robot(tape, fmax(pf_tape_now(tape), drive->wanted->shelved_s)));
}

/* Another drive may choose the cartridge from now on, and then waits for it. */
static void unload(pf_tape *tape, pf_drive *drive)
{
    double out_s = pf_tape_now(tape) + tape->specs.rewind_s + tape->specs.unload_s;
    drive->loaded->drive = NULL;
    drive->loaded->shelved_s = out_s + tape->config->robot_s;
    enter(tape, drive, PF_DRIVE_UNLOADING, out_s);
}

/* The drive has no work. Returns whether it found some. */
static bool choose(pf_tape *tape, pf_drive *drive, pf_line *last)
{
    bool is_fit = can_go_on(tape, drive);
    pf_pick pick = is_fit ? pf_pick_work(tape, drive, last) : (pf_pick){0};
    if (pick.line)
        take_up(tape, drive, pick);
    double keeps_until_s = drive->idle_s + tape->config->retention_s;
    if (!drive->loaded && pick.line)
        fetch(tape, drive);
    else if (drive->loaded && drive->wanted == drive->loaded)
        start_batch(tape, drive);
    else if (drive->loaded && (pick.line || !is_fit || keeps_until_s <= pf_tape_now(tape)))
        unload(tape, drive);
    else if (drive->loaded)
        enter(tape, drive, PF_DRIVE_IDLE, keeps_until_s);
    return pick.line;
}

static void count_in_service(pf_tape *tape)
{
    pf_tape_account(tape);
    tape->in_service = 0;
    for (guint i = 0; i < tape->switched_on; i++)
        tape->in_service += ((pf_drive *)tape->drives->pdata[i])->state != PF_DRIVE_BROKEN;
}

static void draw_life(const pf_tape *tape, pf_drive *drive)
{
    const pf_breakdown_config *failures = tape->config->failures.values;
    drive->life_s = failures ? pf_distribution_draw(&failures->interval, &drive->random) : INFINITY;
}

static void after_return(pf_tape *tape, pf_drive *drive)
{
    drive->state = PF_DRIVE_IDLE;
    if (drive->wanted) {
        fetch(tape, drive);
    } else if (drive->is_failing) {
        const pf_breakdown_config *failures = tape->config->failures.values;
        enter(tape, drive, PF_DRIVE_BROKEN,
              pf_tape_now(tape) + pf_distribution_draw(&failures->repair, &drive->random));
        draw_life(tape, drive);
        drive->is_failing = false;
        tape->tally.failures++;
        count_in_service(tape);
    }
}

static void advance(pf_tape *tape, pf_drive *drive, double now_s)
{
    switch (drive->state) {
    case PF_DRIVE_FETCHING:
        drive->loaded = drive->wanted;
        drive->head = 0;
        pf_tape_note_load(tape, drive);
        enter(tape, drive, PF_DRIVE_LOADING, now_s + tape->specs.load_s);
        break;
    case PF_DRIVE_LOADING:
        if (!start_batch(tape, drive))
            choose(tape, drive, put_down(tape, drive));
        break;
    case PF_DRIVE_WORKING:
        finish_file(tape, drive);
        if (can_go_on(tape, drive) && start_file(tape, drive))
            break;
        /* The room that the file left may bring the next request for this very cartridge. */
        pf_buffer_admit(tape);
        choose(tape, drive, put_down(tape, drive));
        break;
    case PF_DRIVE_UNLOADING:
        drive->life_s -= now_s - drive->mount.loaded_s;
        pf_tape_note_unload(tape, drive);
        drive->loaded = NULL;
        enter(tape, drive, PF_DRIVE_RETURNING, use_robot(tape, now_s));
        break;
    case PF_DRIVE_RETURNING:
        after_return(tape, drive);
        break;
    case PF_DRIVE_BROKEN:
        drive->state = PF_DRIVE_IDLE;
        count_in_service(tape);
        break;
    case PF_DRIVE_IDLE:
        choose(tape, drive, NULL);
        break;
    }
}

void pf_drives_advance(pf_tape *tape)
{
    double now_s = pf_tape_now(tape);
    while (pf_heap_first_key(&tape->alarms) <= now_s) {
        pf_drive *drive = PF_CONTAINER(pf_heap_first(&tape->alarms), pf_drive, alarm);
        pf_heap_remove(&tape->alarms, &drive->alarm);
        advance(tape, drive, now_s);
    }
}

void pf_drives_delay(pf_tape *tape, double delay_s)
{
    for (guint i = 0; i < tape->drives->len; i++) {
        pf_drive *drive = tape->drives->pdata[i];
        if (drive->alarm.position)
            enter(tape, drive, drive->state, pf_heap_key(&tape->alarms, &drive->alarm) + delay_s);
        drive->idle_s += delay_s;
        drive->life_s += drive->loaded ? delay_s : 0;
    }
    for (guint i = 0; i < tape->robots_free_s->len; i++)
        g_array_index(tape->robots_free_s, double, i) += delay_s;
    for (pf_id id = 1; id <= tape->cartridges->len; id++)
        pf_cartridge_at(tape, id)->shelved_s += delay_s;
}

/* Empty drives go first, so that no cartridge that is kept must make way. */
void pf_drives_dispatch(pf_tape *tape)
{
    tape->retry_s = INFINITY;
    for (guint i = 0; i < tape->switched_on && tape->lines.head; i++) {
        pf_drive *drive = tape->drives->pdata[i];
        if (drive->state == PF_DRIVE_IDLE && !drive->loaded && !choose(tape, drive, NULL))
            break;
    }
    for (guint i = 0; i < tape->drives->len && tape->config->retention_s > 0; i++) {
        pf_drive *drive = tape->drives->pdata[i];
        if (drive->state == PF_DRIVE_IDLE && drive->loaded)
            choose(tape, drive, NULL);
    }
}

void pf_tape_set_drives(pf_tape *tape, int64_t drives)
{
    while (tape->drives->len < drives) {
        g_autofree char *purpose = g_strdup_printf("drive %u", tape->drives->len);
        pf_drive *drive = g_new(pf_drive, 1);
        *drive = (pf_drive){
            .index = tape->drives->len,
            .batch = g_ptr_array_new(),
            .random = pf_random_stream(tape->context.seed, tape->storage->rse->name, purpose)};
        draw_life(tape, drive);
        g_ptr_array_add(tape->drives, drive);
    }
    tape->switched_on = drives;
    count_in_service(tape);
    pf_tape_reconsider(tape);
}

void pf_drive_free(void *drive)
{
    pf_copies_free(&((pf_drive *)drive)->writing);
    g_ptr_array_unref(((pf_drive *)drive)->batch);
    g_free(drive);
}
