/* The one place that says whether an element can be used now, and whether a file is there.
 *
 * An element is DOWN in an outage of itself or its host: nothing moves, stages or is deleted there.
 * It is CLOSED if an operator has switched a right off: it works, but no new transfer may start.
 * Those who choose among replicas know of closures and of announced outages, and of no others. */
#ifndef PF_STORAGE_AVAILABILITY_H
#define PF_STORAGE_AVAILABILITY_H

#include "catalog/replica.h"
#include "catalog/rse.h"
#include "storage/storage.h"

/* An outage of an element stops both its ports, so one of them tells. */
static inline bool pf_storage_is_down(const pf_storage *storage)
{
    return pf_resource_is_down(storage->ports[PF_WRITE]) ||
           pf_resource_is_down(storage->host->resource);
}

static inline bool pf_storage_is_down_for_ever(const pf_storage *storage)
{
    return pf_resource_is_down_for_ever(storage->ports[PF_WRITE]) ||
           pf_resource_is_down_for_ever(storage->host->resource);
}

static inline bool pf_storage_is_closed(const pf_storage *storage, pf_direction direction)
{
    return storage->rse->is_switched_off[direction == PF_READ ? PF_MAY_READ : PF_MAY_WRITE];
}

static inline bool pf_storage_can_delete(const pf_storage *storage)
{
    return pf_rse_may(storage->rse, PF_MAY_DELETE) && !pf_storage_is_down(storage);
}

/* Whether a reader may choose it. `replica` may be PF_NONE. Only a trace's own rows read those on
 * endpoints that the scenario does not list. */
static inline bool pf_replica_is_readable(const pf_catalog *catalog, pf_id replica)
{
    const pf_replica *record = replica ? pf_replica_at(catalog, replica) : NULL;
    return record && record->state == PF_REPLICA_AVAILABLE && record->rse <= catalog->listed_rses &&
           pf_rse_may(pf_rse_at(catalog, record->rse), PF_MAY_READ);
}

/* The file's replica on that element if its data is there, readable or not; else PF_NONE. */
static inline pf_id pf_present_replica(const pf_catalog *catalog, pf_id file, const pf_rse *rse)
{
    pf_id replica = pf_replica_find(catalog, file, rse->id);
    return replica && pf_replica_at(catalog, replica)->state == PF_REPLICA_AVAILABLE ? replica
                                                                                     : PF_NONE;
}

/* Wakes the actor whenever the element may have gone down or come back. */
void pf_storage_wake_on_outages(const pf_storage *storage, pf_actor *actor);

/* Work that waits for an element to come back. Outages that repeat keep no run going by
 * themselves, so this does. Start from {0}. */
typedef struct pf_vigil {
    bool holds_engine;
    bool was_host_down;
    unsigned futile_turns; /* of the host, while the element stayed down */
} pf_vigil;

/* Call it after each such wake-up, and whenever `has_work` changes. */
void pf_vigil_keep(pf_vigil *vigil, pf_engine *engine, const pf_storage *storage, bool has_work);

#endif
