/* What a trace's rows do to the catalogue, and which replicas they read. docs/replay.md has the
 * rules. */
#ifndef PF_WORKLOAD_REPLAY_FILES_H
#define PF_WORKLOAD_REPLAY_FILES_H

#include "transfer/sources/chooser.h"
#include "workload/workload.h"

typedef struct pf_replay_files pf_replay_files;

/* NULL if each row names its source, and the files are not wanted or the scenario declares no
 * element that could hold them. Reports every row that can never have a replica to read. */
pf_replay_files *pf_replay_files_new(const pf_workload *workload, pf_storage *const *endpoints,
                                     pf_chooser *chooser, bool are_wanted, pf_error *err);
void pf_replay_files_free(pf_replay_files *files);

/* Adds what is there from the start. `order` lists the rows by time of issue. */
void pf_replay_files_start(pf_replay_files *files, const uint32_t *order);
/* Tells the row's transfer what to read and write. Returns its source; NULL, and nothing is to
 * follow, if it has none. */
pf_storage *pf_replay_files_issue(pf_replay_files *files, const pf_trace_row *row,
                                  pf_transfer *transfer);
void pf_replay_files_end(pf_replay_files *files, const pf_trace_row *row,
                         const pf_transfer *transfer, pf_outcome outcome);
void pf_replay_files_report(const pf_replay_files *files, pf_error *err);

#endif
