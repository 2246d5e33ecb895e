#include "storage/striped/striped.h"

#include "catalog/did.h"
#include "catalog/removal.h"
#include "storage/availability.h"

#include <math.h>

static pf_rse *holder_of(const pf_part *part, guint index)
{
    return ((pf_storage *)part->holders->pdata[index])->rse;
}

static pf_id replica_of(const pf_striped *striped, const pf_part *part, guint index)
{
    return pf_replica_find(striped->catalog, part->file, holder_of(part, index)->id);
}

/* A listed replica is pinned while it is current. An obsolete one is left to the reaper. */
static void abandon(pf_striped *striped, const pf_part *part, guint index)
{
    pf_id replica = replica_of(striped, part, index);
    pf_replica_unpin(striped->catalog, replica);
    pf_replica_set(striped->catalog, replica, PF_REPLICA_UNAVAILABLE, PF_EPOCH);
    g_ptr_array_remove_index(part->holders, index);
    striped->obsolete++;
}

GArray *pf_striped_reserve(pf_striped *striped, const pf_striped_access *access)
{
    pf_catalog *catalog = striped->catalog;
    GArray *layout = striped->terms.lay_out(striped->terms.chooser, access);
    for (guint i = 0; layout && i < layout->len; i++) {
        pf_part *part = pf_part_at(layout, i);
        part->file = striped->terms.lists_parts
                         ? pf_file_add(catalog, NULL, llround(part->bytes))
                         : pf_file_add_stand_in(catalog, llround(part->bytes));
        for (guint j = 0; j < part->holders->len; j++) {
            pf_id replica =
                pf_replica_add(catalog, part->file, holder_of(part, j)->id, PF_FROM_UPLOAD);
            if (striped->terms.lists_parts)
                pf_replica_pin(catalog, replica);
            pf_replica_claim_space(catalog, replica);
        }
    }
    return layout;
}

void pf_striped_discard(pf_striped *striped, GArray *layout)
{
    for (guint i = 0; i < layout->len; i++) {
        const pf_part *part = pf_part_at(layout, i);
        if (!striped->terms.lists_parts)
            pf_file_remove(striped->catalog, part->file);
        while (striped->terms.lists_parts && part->holders->len)
            abandon(striped, part, 0);
    }
    g_array_unref(layout);
}

void pf_striped_remove(pf_striped *striped, size_t file)
{
    void *layout = NULL;
    if (g_hash_table_steal_extended(striped->layouts, GSIZE_TO_POINTER(file), NULL, &layout))
        pf_striped_discard(striped, layout);
}

void pf_striped_adopt(pf_striped *striped, size_t file, GArray *layout)
{
    striped->replaced += g_hash_table_contains(striped->layouts, GSIZE_TO_POINTER(file));
    pf_striped_remove(striped, file);
    g_hash_table_insert(striped->layouts, GSIZE_TO_POINTER(file), layout);
    for (guint i = 0; striped->terms.lists_parts && i < layout->len; i++)
        for (guint j = 0; j < pf_part_at(layout, i)->holders->len; j++)
            pf_replica_register(striped->catalog, replica_of(striped, pf_part_at(layout, i), j));
}

GArray *pf_striped_find(pf_striped *striped, const pf_striped_access *access)
{
    GArray *layout = g_hash_table_lookup(striped->layouts, GSIZE_TO_POINTER(access->file));
    if (!layout)
        pf_striped_adopt(striped, access->file, layout = pf_striped_reserve(striped, access));
    return layout;
}

/* The last stays, so that the read fails on it. */
static void forget_lost(pf_striped *striped, const pf_part *part)
{
    for (guint left = part->holders->len; left && part->holders->len > 1; left--)
        if (!pf_present_replica(striped->catalog, part->file, holder_of(part, left - 1)))
            abandon(striped, part, left - 1);
}

/* The one on the client's own host, or else the first from the client's number on. */
static guint nearest(const pf_part *part, const pf_striped_access *access)
{
    guint count = part->holders->len, best = access->client_number % count;
    for (guint left = count; left; left--) {
        guint index = (access->client_number + left - 1) % count;
        const pf_storage *holder = part->holders->pdata[index];
        if (pf_storage_is_down(holder) || !pf_rse_may(holder->rse, PF_MAY_READ))
            continue;
        if (holder->host == access->client->host)
            return index;
        best = index;
    }
    return best;
}

pf_holder_range pf_striped_choose(pf_striped *striped, const pf_part *part,
                                  const pf_striped_access *access)
{
    const pf_striped_terms *terms = &striped->terms;
    if (access->direction == PF_READ) {
        if (terms->lists_parts)
            forget_lost(striped, part);
        guint index =
            terms->pick ? terms->pick(terms->chooser, part, PF_READ) : nearest(part, access);
        return (pf_holder_range){index, index + 1};
    }
    if (terms->pick && !access->replaces) {
        const void *kept = part->holders->pdata[terms->pick(terms->chooser, part, PF_WRITE)];
        while (part->holders->len > 1)
            abandon(striped, part, part->holders->pdata[0] == kept);
    }
    return (pf_holder_range){0, part->holders->len};
}
