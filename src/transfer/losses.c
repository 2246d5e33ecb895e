/* What keeps a transfer from its file: a replica that is lost, or an element that is closed.
 *
 * A loss ends the transfers that are reading the replica. Those in a queue fail at their turn, as
 * they do in FTS, and tape refuses those that wait for it. */
#include "storage/availability.h"
#include "transfer/pair.h"

bool pf_passage_has_lost_source(const pf_passage *passage)
{
    if (!passage->transfer.origin)
        return false;
    const pf_manager *manager = passage->transfer.pair->manager;
    /* A replica that is being fetched again takes space, and has no data yet. */
    const int64_t *last_id =
        manager->losses
            ? g_hash_table_lookup(manager->losses, GUINT_TO_POINTER(passage->transfer.origin))
            : NULL;
    const pf_replica *replica = pf_replica_at(manager->grid->catalog, passage->transfer.origin);
    return replica->state != PF_REPLICA_AVAILABLE &&
           (!replica->takes_space || replica->state != PF_REPLICA_COPYING ||
            (last_id && passage->id <= *last_id));
}

pf_outcome pf_passage_refusal(const pf_passage *passage)
{
    if (pf_passage_has_lost_source(passage))
        return PF_SOURCE_LOST;
    bool is_closed = pf_storage_is_closed(passage->transfer.pair->source, PF_READ) ||
                     pf_storage_is_closed(passage->transfer.pair->destination, PF_WRITE);
    return is_closed && !passage->transfer.is_rucios ? PF_CLOSED : PF_ARRIVED;
}

void pf_manager_on_lost(void *manager, pf_id replica)
{
    pf_manager *self = manager;
    const pf_replica *record = pf_replica_at(self->grid->catalog, replica);
    if (!record->pins || record->rse >= self->tallies->len)
        return;
    if (!self->losses)
        self->losses = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_hash_table_insert(self->losses, GUINT_TO_POINTER(replica),
                        g_memdup2(&self->submitted, sizeof self->submitted));
    self->has_losses = g_array_index(self->tallies, pf_storage_tally, record->rse).has_losses =
        true;
    pf_actor_wake(self->actor);
}

static void doom(pf_manager *manager, const GQueue *passages)
{
    for (const GList *member = passages->head; member; member = member->next) {
        pf_passage *passage = member->data;
        if (pf_passage_has_lost_source(passage))
            pf_heap_set(&manager->deadlines, &passage->deadline, pf_manager_now(manager),
                        (uint64_t)passage->id);
    }
}

void pf_manager_doom_readers(pf_manager *manager)
{
    for (guint i = 0; i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        if (pf_tally_of(manager, pair->source)->has_losses) {
            doom(manager, &pair->active);
            doom(manager, &pair->unlimited);
        }
    }
    for (guint id = 0; id < manager->tallies->len; id++)
        g_array_index(manager->tallies, pf_storage_tally, id).has_losses = false;
    manager->has_losses = false;
}
