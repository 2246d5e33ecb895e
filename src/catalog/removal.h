/* Data that goes, and takes with it the rules, files and collections that depend on it. */
#ifndef PF_CATALOG_REMOVAL_H
#define PF_CATALOG_REMOVAL_H

#include "catalog/catalog.h"

/* It has no parents or children. Its rules go with it. */
void pf_collection_remove(pf_catalog *catalog, pf_did did);
/* Removes the file and its replicas, which nothing locks; closed collections that it leaves empty
 * go too. */
void pf_file_remove(pf_catalog *catalog, pf_id file);

/* Removes a replica that is BEING_DELETED, and its file if it was the last. */
void pf_replica_reap(pf_catalog *catalog, pf_id replica);
/* Deletes it at once, unless it is locked, pinned, on its way, or may not be deleted. */
bool pf_replica_evict(pf_catalog *catalog, pf_id replica);
/* The replica's data is gone. Its rules fetch it again; if no copy is left, the file is lost and
 * leaves its datasets. */
void pf_replica_lose(pf_catalog *catalog, pf_id replica);

#endif
