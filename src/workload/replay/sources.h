/* Replica selection, for rows of a trace that name no source. */
#ifndef PF_WORKLOAD_REPLAY_SOURCES_H
#define PF_WORKLOAD_REPLAY_SOURCES_H

#include "workload/workload.h"

typedef struct pf_replay_sources pf_replay_sources;

/* A file starts where the list of replicas puts it, and at each source that a row names before any
 * row has written it there. `order` lists the rows by time of issue. Reports every row that would
 * have no replica to read. */
pf_replay_sources *pf_replay_sources_new(const pf_workload *workload, pf_storage *const *endpoints,
                                         const uint32_t *order, pf_error *err);
void pf_replay_sources_free(pf_replay_sources *sources);

/* The row's own source, or else the replica of least latency. */
pf_id pf_replay_source_for(const pf_replay_sources *sources, const pf_trace_row *row);
void pf_replay_sources_note_arrival(pf_replay_sources *sources, const pf_trace_row *row);

#endif
