/* Which line a free drive serves next, and on which cartridge. */
#include "storage/tape/scheduler.h"

#include <math.h>

static bool can_have(const pf_tape *tape, const pf_drive *drive, const pf_cartridge *cartridge)
{
    if (cartridge == drive->loaded)
        return pf_tape_now(tape) - drive->mount.loaded_s < tape->config->max_mount_s;
    return !cartridge->drive;
}

static int64_t most_writers(const pf_tape *tape)
{
    int64_t given = ((const pf_flush_config *)tape->config->flush.values)->drives;
    return given ? given : tape->scheduler->chooses_writers ? PF_MOST_DRIVES : 1;
}

static pf_pick pick_to_write(const pf_tape *tape, const pf_drive *drive, pf_class *class)
{
    pf_pick pick = {0};
    int64_t bytes = pf_first_copy(&class->line.queue)->bytes;
    if (class->line.drives >= MIN(most_writers(tape), class->line.queue.copies.length))
        return pick;
    for (guint i = class->open->len; i-- > 0;) {
        pf_cartridge *cartridge = class->open->pdata[i];
        if ((double)(cartridge->fill_bytes + bytes) > tape->specs.capacity_bytes)
            g_ptr_array_remove_index(class->open, i);
        else if (can_have(tape, drive, cartridge) &&
                 (!pick.line || pick.cartridge != drive->loaded))
            pick = (pf_pick){&class->line, cartridge};
    }
    if (!pick.line && class->open->len < most_writers(tape))
        pick.line = &class->line;
    return pick;
}

static pf_pick pick_for(const pf_tape *tape, const pf_drive *drive, pf_line *line)
{
    if (line->direction == PF_WRITE)
        return pick_to_write(tape, drive, PF_CONTAINER(line, pf_class, line));
    pf_cartridge *cartridge = PF_CONTAINER(line, pf_cartridge, line);
    return can_have(tape, drive, cartridge) ? (pf_pick){line, cartridge} : (pf_pick){0};
}

static bool is_older(const pf_line *line, const pf_line *other)
{
    const pf_copy *own = pf_first_copy(&line->queue);
    const pf_copy *rival = pf_first_copy(&other->queue);
    return own->since_s != rival->since_s ? own->since_s < rival->since_s
                                          : own->serial < rival->serial;
}

pf_pick pf_pick_work(pf_tape *tape, const pf_drive *drive, pf_line *last)
{
    const pf_tape_scheduler *scheduler = tape->scheduler;
    pf_pick best = {0};
    if (scheduler->empties_line && last && last->queue.copies.head)
        best = pick_for(tape, drive, last);
    if (best.cartridge && best.cartridge == drive->loaded)
        return best;
    best = (pf_pick){0};
    double best_priority = -INFINITY;
    for (GList *member = tape->lines.head, *next; member; member = next) {
        pf_line *line = member->data;
        next = member->next;
        if (!line->queue.copies.head) {
            g_queue_unlink(&tape->lines, member);
            member->data = NULL;
            continue;
        }
        pf_pick pick = pick_for(tape, drive, line);
        if (!pick.line)
            continue;
        pf_mount_bid bid =
            scheduler->bid ? scheduler->bid(tape, tape->scheduler_state, line) : (pf_mount_bid){0};
        if (bid.due_s > pf_tape_now(tape)) {
            tape->retry_s = fmin(tape->retry_s, bid.due_s);
        } else if (!best.line || bid.priority > best_priority ||
                   (bid.priority == best_priority && is_older(line, best.line))) {
            best = pick;
            best_priority = bid.priority;
        }
    }
    return best;
}
