/* Replicas: their space, their tombstones, and their way out. */
#ifndef PF_CATALOG_REPLICA_H
#define PF_CATALOG_REPLICA_H

#include "catalog/victims.h"

/* It starts COPYING and takes no space. The file has no replica there yet. */
pf_id pf_replica_add(pf_catalog *catalog, pf_id file, pf_id rse, pf_origin origin);
/* PF_NONE if there is none. */
pf_id pf_replica_find(const pf_catalog *catalog, pf_id file, pf_id rse);
/* It has no lock, pin or request. The file stays, even if this was its last. */
void pf_replica_remove(pf_catalog *catalog, pf_id replica);
/* One that is AVAILABLE, or PF_NONE. */
pf_id pf_file_any_copy(const pf_catalog *catalog, pf_id file);
/* Of those AVAILABLE, other than `except`. */
unsigned pf_file_copies(const pf_catalog *catalog, pf_id file, pf_id except);

/* Whether its bytes are on the element, whatever Rucio believes. Space that is only reserved for a
 * request does not count. */
bool pf_replica_has_data(const pf_catalog *catalog, pf_id replica);

/* False, with nothing changed, if it does not fit. Claiming twice takes the space once. */
bool pf_replica_claim_space(pf_catalog *catalog, pf_id replica);
void pf_replica_release_space(pf_catalog *catalog, pf_id replica);

/* An upload has arrived: the replica turns AVAILABLE, with its element's tombstone_delay. */
void pf_replica_register(pf_catalog *catalog, pf_id replica);
void pf_replica_touch(pf_catalog *catalog, pf_id replica);
/* A pinned replica is not reaped. */
void pf_replica_pin(pf_catalog *catalog, pf_id replica);
void pf_replica_unpin(pf_catalog *catalog, pf_id replica);
/* A locked replica takes no tombstone. */
void pf_replica_set(pf_catalog *catalog, pf_id replica, pf_replica_state state,
                    pf_moment tombstone);
/* Tells listeners that its data is deleted, and frees its space. The record stays. */
void pf_replica_erase(pf_catalog *catalog, pf_id replica);

#endif
