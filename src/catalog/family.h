/* Who is whose child among data identifiers. No function here checks or announces anything. */
#ifndef PF_CATALOG_FAMILY_H
#define PF_CATALOG_FAMILY_H

#include "catalog/did.h"

void pf_family_link(pf_catalog *catalog, pf_did parent, pf_did child);
void pf_family_unlink(pf_catalog *catalog, pf_did parent, pf_did child);

size_t pf_did_parent_count(const pf_catalog *catalog, pf_did did);
pf_did pf_did_parent(const pf_catalog *catalog, pf_did did, size_t index);
bool pf_did_is_child(const pf_catalog *catalog, pf_did parent, pf_did child);

/* `did` and all above it, each once. The caller frees the array. */
GArray *pf_did_lineage(const pf_catalog *catalog, pf_did did);
bool pf_did_is_under(const pf_catalog *catalog, pf_did did, pf_did top);
/* PF_NONE if there is none. */
pf_id pf_did_oldest_file(const pf_catalog *catalog, pf_did did);

/* Files, in runs of one dataset each. A file in two datasets is in two runs. */
typedef struct pf_file_runs {
    GArray *files;
    GArray *ends; /* of each run, as an index into `files` */
} pf_file_runs;

pf_file_runs pf_file_runs_new(void);
void pf_file_runs_clear(pf_file_runs *runs);
/* Adds what lies under `did`, from its child at `first_child` on; for a file, the file. */
void pf_file_runs_add(pf_file_runs *runs, const pf_catalog *catalog, pf_did did,
                      uint32_t first_child);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_file_runs, pf_file_runs_clear)

#endif
