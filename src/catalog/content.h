/* Attaching data identifiers to collections, and detaching them. */
#ifndef PF_CATALOG_CONTENT_H
#define PF_CATALOG_CONTENT_H

#include "catalog/catalog.h"

/* An unknown identifier is PF_NONE. The rules learn of these when the evaluator next runs. */
pf_refusal pf_did_attach(pf_catalog *catalog, pf_did parent, const pf_did *children, size_t count);
pf_refusal pf_did_detach(pf_catalog *catalog, pf_did parent, const pf_did *children, size_t count);
/* Returns whether it had any. */
bool pf_did_detach_from_parents(pf_catalog *catalog, pf_did did);
/* Lets go of all its children, without telling any rule. */
void pf_collection_empty(pf_catalog *catalog, pf_did did);

#endif
