/* Picks out collections by name and metadata, as the filter of a Rucio subscription does. */
#ifndef PF_RUCIO_JUDGE_COLLECTION_FILTER_H
#define PF_RUCIO_JUDGE_COLLECTION_FILTER_H

#include "catalog/catalog.h"

typedef struct pf_filter pf_filter;

extern const pf_table pf_filter_table;

/* `config` is a sound section of pf_filter_table. */
pf_filter *pf_filter_new(const pf_section *config);
void pf_filter_free(pf_filter *filter);
bool pf_filter_accepts(pf_filter *filter, const pf_catalog *catalog, pf_did collection);
/* Notes its limits on size if it accepted collections, and never one whose size it could judge. */
void pf_filter_note_doubts(const pf_filter *filter, pf_error *err);

/* Tells `listener` of each new collection that the filter may accept. */
void pf_filter_listen(const pf_filter *filter, pf_catalog *catalog, pf_listener listener,
                      void *context);

#endif
