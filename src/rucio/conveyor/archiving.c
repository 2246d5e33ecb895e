#include "rucio/conveyor/archiving.h"

#include "base/note.h"
#include "catalog/replica.h"
#include "catalog/rse.h"

struct pf_archiving {
    const pf_grid *grid;
    pf_archived ended;
    void *context;
    pf_actor *actor; /* NULL until a request waits */
    pf_heap deadlines;
    int64_t timed_out;
};

typedef struct wait {
    pf_ticket ticket;
    pf_archiving *owner;
    pf_storage *storage;
    pf_id request;
    pf_heap_node deadline;
} wait;

static wait *first_wait(const pf_archiving *self)
{
    return PF_CONTAINER(pf_heap_first(&self->deadlines), wait, deadline);
}

static void drop(wait *over)
{
    over->storage->type->buffering->release(over->storage, &over->ticket, false);
    pf_heap_remove(&over->owner->deadlines, &over->deadline);
    g_free(over);
}

static void end(wait *over, bool is_on_tape)
{
    pf_archiving *self = over->owner;
    pf_id request = over->request;
    pf_id replica = pf_request_at(self->grid->catalog, request)->replica;
    drop(over);
    if (replica && !is_on_tape) {
        pf_replica_release_space(self->grid->catalog, replica);
        self->timed_out++;
    }
    pf_actor_reschedule(self->actor, pf_heap_first_key(&self->deadlines));
    self->ended(self->context, request, is_on_tape);
}

static void on_tape(pf_ticket *ticket, pf_answer answer)
{
    end(PF_CONTAINER(ticket, wait, ticket), answer == PF_GRANTED);
}

static double step(void *context, double now_s)
{
    const pf_archiving *self = context;
    while (pf_heap_first_key(&self->deadlines) <= now_s)
        end(first_wait(self), false);
    return pf_heap_first_key(&self->deadlines);
}

bool pf_archiving_take(pf_archiving *archiving, pf_id request)
{
    const pf_grid *grid = archiving->grid;
    pf_id id = pf_request_at(grid->catalog, request)->replica;
    if (!id)
        return false;
    const pf_replica *replica = pf_replica_at(grid->catalog, id);
    pf_storage *storage = pf_storages_at(grid->storages, replica->rse);
    double timeout_s =
        storage->type->buffering ? pf_rse_number(storage->rse, "archive_timeout", 0) : 0;
    if (!(timeout_s > 0))
        return false;
    if (!archiving->actor)
        archiving->actor =
            pf_actor_spawn(grid->engine, "archiving", PF_ACTOR_WORKS, step, archiving);
    wait *added = g_new(wait, 1);
    *added = (wait){
        .ticket = {.settled = on_tape, .access = {PF_WRITE, replica->file, 0}, .awaits_tape = true},
        .owner = archiving,
        .storage = storage,
        .request = request};
    double due_s = pf_engine_now(grid->engine) + fmin(timeout_s, PF_MAX_SECONDS);
    pf_heap_set(&archiving->deadlines, &added->deadline, due_s, request);
    pf_actor_wake_at(archiving->actor, due_s);
    storage->type->buffering->claim(storage, &added->ticket);
    return true;
}

pf_archiving *pf_archiving_new(const pf_grid *grid, pf_archived ended, void *context)
{
    return g_memdup2(&(pf_archiving){.grid = grid, .ended = ended, .context = context},
                     sizeof(pf_archiving));
}

void pf_archiving_free(pf_archiving *archiving)
{
    while (archiving->deadlines.count)
        drop(first_wait(archiving));
    pf_heap_clear(&archiving->deadlines);
    g_free(archiving);
}

void pf_archiving_report(const pf_archiving *archiving, pf_error *err)
{
    if (archiving->timed_out)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%" G_GINT64_FORMAT
                " requests failed although their files had arrived, since those "
                "were not on tape within their element's archive_timeout",
                archiving->timed_out);
}
