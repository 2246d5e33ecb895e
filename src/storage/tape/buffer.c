/* The disk pool, as dCache runs it: reservations, pins, shared stages and eviction. */
#include "catalog/victims.h"
#include "storage/tape/scheduler.h"

#include <math.h>

void pf_copy_move(pf_tape *tape, pf_copy *copy, pf_copy_queue *queue)
{
    pf_copy_queue *old = copy->queue;
    if (old) {
        g_queue_unlink(&old->copies, &copy->member);
        old->bytes -= copy->bytes;
    }
    copy->queue = queue;
    copy->since_s = pf_tape_now(tape);
    if (queue) {
        g_queue_push_tail_link(&queue->copies, &copy->member);
        queue->bytes += copy->bytes;
    }
}

void pf_copies_free(pf_copy_queue *queue)
{
    while (queue->copies.head)
        g_free(g_queue_pop_head_link(&queue->copies)->data);
}

static void count_read(pf_tape *tape, const pf_copy *copy, int change)
{
    if (copy->direction != PF_READ || copy->state > PF_COPY_BATCHED)
        return;
    tape->open_reads += change;
    tape->held_reads += copy->state == PF_COPY_HELD ? change : 0;
    tape->queued_reads += copy->state >= PF_COPY_QUEUED ? change : 0;
}

static void set_state(pf_tape *tape, pf_copy *copy, pf_copy_state state)
{
    count_read(tape, copy, -1);
    copy->state = state;
    count_read(tape, copy, 1);
}

/* A copy has no tombstone, and is in use until the last pin on it is gone. */
static pf_resident facts_of(pf_tape *tape, pf_copy *copy)
{
    pf_resident facts = pf_file_facts(tape->context.catalog, copy->file);
    facts.id = copy->file;
    facts.order = ++tape->buffer.updates;
    facts.bytes = copy->bytes;
    facts.created_s = copy->asked_s;
    facts.used_s = facts.tombstone_s = copy->since_s;
    facts.reads = copy->reads;
    facts.node = &copy->ranking;
    return facts;
}

static void tell_evictor(pf_tape *tape, pf_copy *copy, pf_standing standing)
{
    pf_tape_buffer *buffer = &tape->buffer;
    if (copy->state != PF_COPY_CACHED || !copy->file || !buffer->config->keep ||
        buffer->size_bytes == INT64_MAX ||
        pf_update_is_needless(tape->storage->rse->eviction, &copy->ranking, standing))
        return;
    if (!buffer->evictor) {
        buffer->evictor = pf_rse_add_evictor(tape->context.catalog, tape->storage->rse, "buffer");
        buffer->evictor->place.capacity_bytes = &buffer->size_bytes;
    }
    const pf_resident facts = facts_of(tape, copy);
    pf_evictor_update(buffer->evictor, &facts, standing);
}

void pf_buffer_drop(pf_tape *tape, pf_copy *copy)
{
    tell_evictor(tape, copy, PF_ABSENT);
    if (copy->file)
        pf_location_find(tape, copy->file)->copy = NULL;
    if (copy->state > PF_COPY_WAITING)
        tape->buffer.used_bytes -= copy->bytes;
    tape->has_eased = tape->has_eased || copy->state <= PF_COPY_BATCHED;
    count_read(tape, copy, -1);
    pf_heap_remove(&tape->buffer.keepings, &copy->keeping);
    pf_copy_move(tape, copy, NULL);
    g_free(copy);
}

/* Puts it where its tickets and its protection now say. */
static void refile(pf_tape *tape, pf_copy *copy)
{
    pf_tape_buffer *buffer = &tape->buffer;
    if (copy->state == PF_COPY_BATCHED || copy->state == PF_COPY_PRECIOUS)
        return;
    if (copy->state != PF_COPY_CACHED) {
        if (!copy->tickets.head)
            pf_buffer_drop(tape, copy);
    } else if (copy->tickets.head || copy->keeping.position) {
        pf_copy_move(tape, copy, &buffer->pinned);
        tell_evictor(tape, copy, PF_HELD);
    } else if (buffer->config->keep && copy->file) {
        pf_copy_move(tape, copy, &buffer->evictable);
        tell_evictor(tape, copy, PF_FREE);
    } else {
        pf_buffer_drop(tape, copy);
    }
}

static void keep_until(pf_tape *tape, pf_copy *copy, double time_s)
{
    pf_heap *keepings = &tape->buffer.keepings;
    if (time_s >
        (copy->keeping.position ? pf_heap_key(keepings, &copy->keeping) : pf_tape_now(tape)))
        pf_heap_set(keepings, &copy->keeping, time_s, copy->serial);
}

void pf_buffer_disown(pf_tape *tape, pf_copy *copy)
{
    tell_evictor(tape, copy, PF_ABSENT);
    copy->file = PF_NONE;
    if (copy->state == PF_COPY_CACHED) {
        pf_heap_remove(&tape->buffer.keepings, &copy->keeping);
        refile(tape, copy);
        pf_tape_reconsider(tape);
    }
}

static void settle(pf_tape *tape, pf_ticket *ticket)
{
    g_queue_push_tail(&tape->buffer.settling, ticket);
    ticket->settling = tape->buffer.settling.tail;
    tape->has_eased = true;
    if (ticket->answer == PF_GRANTED && ticket->access.direction == PF_READ)
        pf_heap_set(&tape->buffer.pins, &ticket->expiry, pf_tape_now(tape) + ticket->pin_s,
                    ++tape->buffer.serial);
}

void pf_buffer_settle(pf_tape *tape)
{
    for (pf_ticket *ticket; (ticket = g_queue_pop_head(&tape->buffer.settling));) {
        ticket->settling = NULL;
        ticket->settled(ticket, ticket->answer);
    }
}

static void attach(pf_ticket *ticket, pf_copy *copy)
{
    ticket->copy = copy;
    ticket->member = (GList){.data = ticket};
    g_queue_push_tail_link(&copy->tickets, &ticket->member);
}

static pf_copy *detach(pf_tape *tape, pf_ticket *ticket)
{
    pf_copy *copy = g_steal_pointer(&ticket->copy);
    if (ticket->leaves_pin && ticket->expiry.position)
        keep_until(tape, copy, pf_heap_key(&tape->buffer.pins, &ticket->expiry));
    pf_heap_remove(&tape->buffer.pins, &ticket->expiry);
    g_queue_unlink(&copy->tickets, &ticket->member);
    return copy;
}

void pf_buffer_expire(pf_tape *tape)
{
    pf_tape_buffer *buffer = &tape->buffer;
    for (;;) {
        double pin_s = pf_heap_first_key(&buffer->pins);
        double keeping_s = pf_heap_first_key(&buffer->keepings);
        if (fmin(pin_s, keeping_s) > pf_tape_now(tape))
            return;
        pf_copy *copy = NULL;
        if (pin_s <= keeping_s) {
            copy = detach(tape, PF_CONTAINER(pf_heap_first(&buffer->pins), pf_ticket, expiry));
        } else {
            copy = PF_CONTAINER(pf_heap_first(&buffer->keepings), pf_copy, keeping);
            pf_heap_remove(&buffer->keepings, &copy->keeping);
        }
        refile(tape, copy);
    }
}

static void refuse_lost(pf_tape *tape, const pf_copy_queue *reads)
{
    for (GList *member = reads->copies.head, *next; member; member = next) {
        pf_copy *copy = member->data;
        next = member->next;
        if (!copy->asked_for || pf_location_find(tape, copy->asked_for))
            continue;
        copy->is_lost = true;
        while (copy->tickets.head) {
            pf_ticket *ticket = copy->tickets.head->data;
            detach(tape, ticket);
            ticket->answer = PF_FILE_LOST;
            settle(tape, ticket);
        }
        refile(tape, copy);
    }
}

void pf_buffer_refuse_lost(pf_tape *tape)
{
    refuse_lost(tape, &tape->buffer.waiting[PF_READ]);
    for (pf_id id = 1; id <= tape->cartridges->len; id++) {
        refuse_lost(tape, &pf_cartridge_at(tape, id)->held);
        refuse_lost(tape, &pf_cartridge_at(tape, id)->line.queue);
    }
    tape->has_losses = false;
}

void pf_buffer_cache(pf_tape *tape, pf_copy *copy)
{
    if (copy->state == PF_COPY_PRECIOUS) {
        tape->buffer.precious_bytes -= copy->bytes;
    } else {
        tape->has_eased = true;
        keep_until(tape, copy, pf_tape_now(tape) + tape->buffer.config->protection_s);
    }
    for (GList *member = copy->tickets.head; member; member = member->next)
        if (copy->state != PF_COPY_PRECIOUS || ((pf_ticket *)member->data)->awaits_tape)
            settle(tape, member->data);
    set_state(tape, copy, PF_COPY_CACHED);
    refile(tape, copy);
}

static pf_copy *add_copy(pf_tape *tape, pf_ticket *ticket)
{
    pf_copy *copy = g_new(pf_copy, 1);
    *copy = (pf_copy){.member.data = copy,
                      .state = PF_COPY_WAITING,
                      .direction = ticket->access.direction,
                      .reads = ticket->access.direction == PF_READ,
                      .bytes = ticket->access.bytes,
                      .activity = ticket->activity,
                      .serial = ++tape->buffer.serial,
                      .busy_s = NAN,
                      .asked_s = pf_tape_now(tape)};
    count_read(tape, copy, 1);
    attach(ticket, copy);
    pf_copy_move(tape, copy, &tape->buffer.waiting[copy->direction]);
    return copy;
}

static void hold_back(pf_tape *tape, pf_copy *copy)
{
    tape->tally.peak_queue = fmax(tape->tally.peak_queue, (double)tape->open_reads);
    if (!tape->scheduler->release)
        return;
    set_state(tape, copy, PF_COPY_HELD);
    pf_copy_move(tape, copy, &copy->cartridge->held);
    if (!copy->cartridge->is_listed)
        g_ptr_array_add(tape->holding, copy->cartridge);
    copy->cartridge->is_listed = true;
}

static void claim_read(pf_tape *tape, pf_ticket *ticket)
{
    pf_location *location = pf_location_find(tape, ticket->access.file);
    pf_copy *copy = location ? location->copy : NULL;
    if (copy && (tape->buffer.config->share_stages || copy->state == PF_COPY_PRECIOUS)) {
        tape->tally.buffer_hits++;
        if (copy->reads < UINT16_MAX)
            copy->reads++;
        attach(ticket, copy);
        if (copy->state >= PF_COPY_PRECIOUS)
            settle(tape, ticket);
        refile(tape, copy);
        if (tape->buffer.evictor) {
            const pf_resident facts = facts_of(tape, copy);
            pf_evictor_access(tape->buffer.evictor, &facts);
        }
        return;
    }
    copy = add_copy(tape, ticket);
    copy->asked_for = location ? ticket->access.file : PF_NONE;
    pf_shelf_locate(tape, copy, location);
    if (location && tape->buffer.config->share_stages) {
        location->copy = copy;
        copy->file = ticket->access.file;
    }
    hold_back(tape, copy);
}

static void await_tape(pf_tape *tape, pf_ticket *ticket)
{
    const pf_location *location = pf_location_find(tape, ticket->access.file);
    if (location && location->copy && location->copy->state == PF_COPY_PRECIOUS)
        attach(ticket, location->copy);
    else
        settle(tape, ticket);
}

static void claim(pf_storage *storage, pf_ticket *ticket)
{
    pf_tape *tape = storage->state;
    int64_t bytes = ticket->access.bytes;
    pf_buffer_expire(tape);
    if (ticket->awaits_tape) {
        await_tape(tape, ticket);
    } else if (bytes > tape->buffer.size_bytes || (double)bytes > tape->specs.capacity_bytes) {
        ticket->answer = PF_FILE_TOO_LARGE;
        tape->refused++;
        tape->largest_refused_bytes = MAX(tape->largest_refused_bytes, bytes);
        settle(tape, ticket);
    } else if (ticket->access.direction == PF_READ) {
        claim_read(tape, ticket);
    } else {
        add_copy(tape, ticket);
    }
    pf_tape_reconsider(tape);
}

void pf_tape_claim_mount(pf_tape *tape, pf_ticket *ticket, pf_id cartridge, double busy_s)
{
    pf_copy *copy = add_copy(tape, ticket);
    copy->cartridge = pf_cartridge_at(tape, cartridge);
    copy->busy_s = busy_s;
    hold_back(tape, copy);
    pf_tape_reconsider(tape);
}

static bool hold(pf_storage *storage, pf_ticket *ticket)
{
    pf_tape *tape = storage->state;
    pf_buffer_expire(tape);
    pf_heap_remove(&tape->buffer.pins, &ticket->expiry);
    const pf_location *location = ticket->copy ? NULL : pf_location_find(tape, ticket->access.file);
    if (location && location->copy && location->copy->state >= PF_COPY_PRECIOUS) {
        attach(ticket, location->copy);
        refile(tape, location->copy);
    }
    return ticket->copy;
}

static void make_precious(pf_tape *tape, pf_copy *copy, pf_id file)
{
    copy->state = PF_COPY_PRECIOUS;
    copy->file = file;
    if (file)
        pf_location_add(tape, file)->copy = copy;
    tape->buffer.precious_bytes += copy->bytes;
    pf_copy_move(tape, copy, &tape->unclassed);
}

static void release(pf_storage *storage, pf_ticket *ticket, bool is_complete)
{
    pf_tape *tape = storage->state;
    if (ticket->settling)
        g_queue_delete_link(&tape->buffer.settling, g_steal_pointer(&ticket->settling));
    if (!ticket->copy)
        return;
    pf_copy *copy = detach(tape, ticket);
    if (copy->state == PF_COPY_ARRIVING && is_complete)
        make_precious(tape, copy, ticket->access.file);
    refile(tape, copy);
    pf_tape_reconsider(tape);
}

const pf_buffering pf_tape_buffering = {claim, hold, release};

/* The request that has waited longest, of those that need nothing but space. */
static pf_copy *next_in_line(const pf_tape *tape)
{
    pf_copy *write = pf_first_copy(&tape->buffer.waiting[PF_WRITE]);
    pf_copy *read = tape->queued_reads < tape->config->queue
                        ? pf_first_copy(&tape->buffer.waiting[PF_READ])
                        : NULL;
    return read && (!write || read->since_s <= write->since_s) ? read : write;
}

/* It evicts nothing unless that makes enough room. */
static bool reserve(pf_tape *tape, const pf_copy *copy)
{
    pf_tape_buffer *buffer = &tape->buffer;
    int64_t bytes = copy->bytes;
    if (bytes - (buffer->size_bytes - buffer->used_bytes) > buffer->evictable.bytes)
        return false;
    while (bytes > buffer->size_bytes - buffer->used_bytes) {
        pf_id file = ((const pf_ticket *)copy->tickets.head->data)->access.file;
        pf_resident newcomer = file ? pf_file_facts(tape->context.catalog, file) : (pf_resident){0};
        newcomer.bytes = bytes;
        pf_id victim = pf_evictor_victim(buffer->evictor, &newcomer);
        if (!victim)
            return false;
        pf_buffer_drop(tape, pf_location_find(tape, victim)->copy);
    }
    buffer->used_bytes += bytes;
    tape->tally.peak_buffer_bytes =
        fmax(tape->tally.peak_buffer_bytes, (double)(buffer->used_bytes - buffer->evictable.bytes));
    return true;
}

/* Returns when the scheduler may next hand one on. */
static double release_held(pf_tape *tape)
{
    while (tape->held_reads) {
        double retry_s = INFINITY;
        pf_cartridge *cartridge = tape->scheduler->release(tape, tape->scheduler_state, &retry_s);
        if (!cartridge)
            return retry_s;
        pf_copy *copy = pf_first_copy(&cartridge->held);
        set_state(tape, copy, PF_COPY_WAITING);
        pf_copy_move(tape, copy, &tape->buffer.waiting[PF_READ]);
    }
    return INFINITY;
}

double pf_buffer_admit(pf_tape *tape)
{
    pf_tape_buffer *buffer = &tape->buffer;
    double retry_s = release_held(tape);
    for (pf_copy *copy; (copy = next_in_line(tape));) {
        if (!reserve(tape, copy))
            return fmin(retry_s, fmin(pf_heap_first_key(&buffer->pins),
                                      pf_heap_first_key(&buffer->keepings)));
        set_state(tape, copy, copy->direction == PF_READ ? PF_COPY_QUEUED : PF_COPY_ARRIVING);
        if (copy->direction == PF_READ) {
            pf_line_add(tape, &copy->cartridge->line, copy);
        } else {
            pf_copy_move(tape, copy, &buffer->arriving);
            settle(tape, copy->tickets.head->data);
        }
    }
    return retry_s;
}
