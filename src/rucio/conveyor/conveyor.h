/* Turns the catalogue's requests into transfers, and their outcomes into replicas.
 *
 *   new ─▶ (preparer ─▶ throttler) ─▶ submitter ─▶ job ─▶ (poller) ─▶ finisher ─▶ done
 *                                         ▲                              │
 *                                         └─────────── retry ────────────┘
 *
 * A request is in one queue or one job at a time. A cancelled one stays there until its turn. */
#ifndef PF_RUCIO_CONVEYOR_CONVEYOR_H
#define PF_RUCIO_CONVEYOR_CONVEYOR_H

#include "base/containers/spares.h"
#include "rucio/conveyor/archiving.h"
#include "rucio/conveyor/routing.h"
#include "rucio/conveyor/throttler.h"

/* Outcomes of an attempt, beside those of a transfer. */
enum { PF_NO_SOURCE = PF_OUTCOMES, PF_NOT_ARCHIVED };

typedef struct pf_conveyor {
    const pf_grid *grid;
    const pf_rucio_config *config;
    pf_routing *routing;
    pf_throttler *throttler; /* NULL without limits */
    pf_archiving *archiving;
    pf_daemon submitter, poller, finisher;
    pf_id_queue queued, unpolled, ended;
    pf_id_queue deferred; /* their path leads through a replica that is busy */
    double deferred_until_s;
    pf_id_queue *held;  /* by destination, while that may not be written */
    int64_t sourceless; /* attempts */
    int64_t multihop;
    int64_t peak_backlog;
    pf_spares spare_jobs;
} pf_conveyor;

pf_conveyor *pf_conveyor_new(const pf_rota *rota, const pf_rucio_config *config,
                             pf_routing *routing);
void pf_conveyor_free(pf_conveyor *conveyor);
void pf_conveyor_report(const pf_conveyor *conveyor, pf_metrics *metrics);

void pf_conveyor_note_doubts(const pf_conveyor *conveyor, pf_error *err);

/* An attempt is over. `outcome` is a pf_outcome, or PF_NO_SOURCE. */
void pf_conveyor_note_outcome(pf_conveyor *conveyor, pf_id request, int outcome);

/* attempt.c: one attempt, over one or more hops, or with further sources to fall back on. */
/* Starts from the first of `sources`. False, with nothing done, if its path is busy. */
bool pf_attempt_submit(pf_conveyor *conveyor, pf_id request, const GArray *sources);
/* A listener. */
void pf_attempt_on_cancelled(void *conveyor, pf_id request);
/* Frees the jobs that the run left unfinished. */
void pf_attempts_free(pf_conveyor *conveyor);

#endif
