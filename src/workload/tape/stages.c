#include "workload/tape/stages.h"

#include "catalog/replica.h"

typedef struct stage {
    pf_ticket ticket;
    pf_stages *owner;
    pf_id replica;
    double asked_s;
    GList member;
} stage;

static void drop(stage *self)
{
    pf_storage *storage = self->owner->storage;
    storage->type->buffering->release(storage, &self->ticket, false);
    g_queue_unlink(&self->owner->open, &self->member);
    g_free(self);
}

static void on_settled(pf_ticket *ticket, pf_answer answer)
{
    stage *self = PF_CONTAINER(ticket, stage, ticket);
    pf_workload *workload = self->owner->workload;
    self->owner->lost += answer == PF_FILE_LOST;
    if (answer == PF_GRANTED)
        pf_workload_count_since(workload, self->asked_s);
    if (self->replica)
        pf_replica_unpin(workload->grid->catalog, self->replica);
    drop(self);
}

pf_ticket *pf_stages_add(pf_stages *stages, pf_id replica, double pin_s)
{
    const pf_catalog *catalog = stages->workload->grid->catalog;
    pf_id file = replica ? pf_replica_at(catalog, replica)->file : PF_NONE;
    stage *self = g_new(stage, 1);
    *self =
        (stage){.ticket = {.settled = on_settled,
                           .access = {PF_READ, file, file ? pf_file_at(catalog, file)->bytes : 0},
                           .pin_s = pin_s,
                           .leaves_pin = true},
                .owner = stages,
                .replica = replica,
                .asked_s = *catalog->now_s,
                .member.data = self};
    g_queue_push_tail_link(&stages->open, &self->member);
    return &self->ticket;
}

void pf_stages_clear(pf_stages *stages)
{
    while (stages->open.head)
        drop(stages->open.head->data);
}
