/* What a run did to its storage elements that real ones would not have allowed. */
#ifndef PF_STORAGE_DOUBTS_H
#define PF_STORAGE_DOUBTS_H

#include "storage/storage.h"

/* After the run, with all elements. */
void pf_storages_note_doubts(const GPtrArray *storages, pf_error *err);

#endif
