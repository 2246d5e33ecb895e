#include "rucio/conveyor/conveyor.h"

#include "base/note.h"
#include "catalog/rse.h"
#include "catalog/rules/request.h"
#include "rucio/figures.h"

#include <math.h>

/* Two requests could wait for each other's replica, so the waiting has an end. */
#define LONGEST_DEFERRAL_S (7 * 86400.0)
#define DEFERRAL_S 60.0

static double due_if_any(const pf_id_queue *queue)
{
    return queue->count ? 0 : INFINITY;
}

static void queue_request(void *conveyor, pf_id request)
{
    pf_conveyor *self = conveyor;
    pf_id_queue_push(&self->queued, request);
    pf_daemon_poke(&self->submitter, request);
}

static int64_t backlog(const pf_request_counts *counts)
{
    return counts->created - counts->done - counts->failed - counts->cancelled;
}

static void on_request(void *conveyor, pf_id request)
{
    pf_conveyor *self = conveyor;
    self->peak_backlog = MAX(self->peak_backlog, backlog(&self->grid->catalog->request_counts));
    if (self->throttler)
        pf_throttler_take(self->throttler, request);
    else
        queue_request(self, request);
}

static void on_rights_changed(void *conveyor, pf_id rse)
{
    pf_conveyor *self = conveyor;
    while (self->held[rse].count && pf_rse_may(pf_rse_at(self->grid->catalog, rse), PF_MAY_WRITE))
        queue_request(self, pf_id_queue_pop(&self->held[rse]));
}

/* NULL, and the request is gone, if it was cancelled. */
static pf_request *take_request(pf_conveyor *self, pf_id id)
{
    pf_request *request = pf_request_at(self->grid->catalog, id);
    if (request->replica)
        return request;
    pf_request_discard(self->grid->catalog, id);
    return NULL;
}

static double submitter_due(void *conveyor)
{
    const pf_conveyor *self = conveyor;
    return fmin(due_if_any(&self->queued),
                self->deferred.count ? self->deferred_until_s : INFINITY);
}

static void submit(void *conveyor)
{
    pf_conveyor *self = conveyor;
    pf_catalog *catalog = self->grid->catalog;
    while (self->deferred.count && self->deferred_until_s <= *catalog->now_s)
        pf_id_queue_push(&self->queued, pf_id_queue_pop(&self->deferred));
    pf_id id = pf_id_queue_pop(&self->queued);
    const pf_request *request = take_request(self, id);
    if (!request)
        return;
    pf_id destination = pf_replica_at(catalog, request->replica)->rse;
    if (!pf_rse_may(pf_rse_at(catalog, destination), PF_MAY_WRITE)) {
        pf_id_queue_push(&self->held[destination], id);
        return;
    }
    const GArray *sources = pf_routing_sources(self->routing, request);
    if (sources->len && pf_attempt_submit(self, id, sources))
        return;
    if (!sources->len ||
        *catalog->now_s - pf_moment_seconds(request->created) > LONGEST_DEFERRAL_S) {
        self->sourceless++;
        pf_conveyor_note_outcome(self, id, PF_NO_SOURCE);
        return;
    }
    if (!self->deferred.count)
        self->deferred_until_s = *catalog->now_s + DEFERRAL_S;
    pf_id_queue_push(&self->deferred, id);
}

static void pass_on(pf_conveyor *conveyor, pf_id request, int outcome)
{
    bool is_polled = conveyor->config->use_poller && outcome != PF_NO_SOURCE;
    pf_request_at(conveyor->grid->catalog, request)->outcome = (uint8_t)outcome;
    pf_id_queue_push(is_polled ? &conveyor->unpolled : &conveyor->ended, request);
    pf_daemon_poke(is_polled ? &conveyor->poller : &conveyor->finisher, request);
}

static void on_archived(void *conveyor, pf_id request, bool is_on_tape)
{
    pass_on(conveyor, request, is_on_tape ? PF_ARRIVED : PF_NOT_ARCHIVED);
}

void pf_conveyor_note_outcome(pf_conveyor *conveyor, pf_id request, int outcome)
{
    pf_request_at(conveyor->grid->catalog, request)->job = NULL;
    if (outcome != PF_ARRIVED || !pf_archiving_take(conveyor->archiving, request))
        pass_on(conveyor, request, outcome);
}

static double poller_due(void *conveyor)
{
    return due_if_any(&((pf_conveyor *)conveyor)->unpolled);
}

static void poll_outcome(void *conveyor)
{
    pf_conveyor *self = conveyor;
    pf_id_queue_push(&self->ended, pf_id_queue_pop(&self->unpolled));
    pf_daemon_poke(&self->finisher, PF_NONE);
}

static double finisher_due(void *conveyor)
{
    return due_if_any(&((pf_conveyor *)conveyor)->ended);
}

static const char *error_for(int outcome)
{
    if (outcome == PF_NO_SOURCE)
        return "no available replica is readable and has a path to the destination";
    if (outcome == PF_NOT_ARCHIVED)
        return "it was not on tape within its element's archive_timeout";
    return outcome == PF_CANCELLED ? "another of its hops was cancelled"
                                   : pf_outcome_reason((pf_outcome)outcome);
}

static void finish(void *conveyor)
{
    pf_conveyor *self = conveyor;
    pf_catalog *catalog = self->grid->catalog;
    pf_id id = pf_id_queue_pop(&self->ended);
    const pf_request *request = take_request(self, id);
    if (!request)
        return;
    unsigned retries =
        request->is_hop || request->outcome == PF_NO_SOURCE ? 0 : (unsigned)self->config->retries;
    bool is_final = request->outcome == PF_ARRIVED || request->retries >= retries;
    if (is_final && self->throttler)
        pf_throttler_note_end(self->throttler, id);
    if (request->outcome == PF_ARRIVED)
        pf_request_succeed(catalog, id);
    else if (pf_request_fail(catalog, id, retries, error_for(request->outcome)))
        queue_request(self, id);
}

pf_conveyor *pf_conveyor_new(const pf_rota *rota, const pf_rucio_config *config,
                             pf_routing *routing)
{
    const pf_grid *grid = rota->grid;
    pf_conveyor *self = g_new(pf_conveyor, 1);
    *self =
        (pf_conveyor){.grid = grid,
                      .config = config,
                      .routing = routing,
                      .archiving = pf_archiving_new(grid, on_archived, self),
                      .submitter = PF_DAEMON(config, submitter, true, submitter_due, submit, self),
                      .poller = PF_DAEMON(config, poller, false, poller_due, poll_outcome, self),
                      .finisher = PF_DAEMON(config, finisher, true, finisher_due, finish, self),
                      .held = g_new0(pf_id_queue, grid->catalog->listed_rses + 1)};
    pf_daemon_start(&self->poller, rota);
    pf_daemon_start(&self->finisher, rota);
    if (config->limits.count)
        self->throttler =
            pf_throttler_new(rota, config, routing, &self->submitter, queue_request, self);
    pf_daemon_start(&self->submitter, rota);
    pf_catalog_listen(grid->catalog, PF_REQUEST_ADDED, on_request, self);
    pf_catalog_listen(grid->catalog, PF_REQUEST_CANCELLED, pf_attempt_on_cancelled, self);
    pf_catalog_listen(grid->catalog, PF_RSE_RIGHTS_CHANGED, on_rights_changed, self);
    return self;
}

void pf_conveyor_free(pf_conveyor *conveyor)
{
    pf_attempts_free(conveyor);
    pf_archiving_free(conveyor->archiving);
    pf_throttler_free(conveyor->throttler);
    for (pf_id id = 1; id <= conveyor->grid->catalog->listed_rses; id++)
        pf_id_queue_clear(&conveyor->held[id]);
    pf_id_queue *const queues[] = {&conveyor->queued, &conveyor->unpolled, &conveyor->ended,
                                   &conveyor->deferred};
    for (size_t i = 0; i < G_N_ELEMENTS(queues); i++)
        pf_id_queue_clear(queues[i]);
    g_free(conveyor->held);
    g_free(conveyor);
}

void pf_conveyor_report(const pf_conveyor *conveyor, pf_metrics *metrics)
{
    const pf_request_counts *counts = &conveyor->grid->catalog->request_counts;
    if (!counts->created)
        return;
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_done, (double)counts->done);
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_retried, (double)counts->retried);
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_failed,
                   (double)(counts->failed - counts->retried));
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_multihop, (double)conveyor->multihop);
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_backlog, (double)backlog(counts));
    pf_metrics_set(metrics, &pf_rucio_metrics.requests_peak_backlog,
                   (double)MAX(conveyor->peak_backlog, backlog(counts)));
}

void pf_conveyor_note_doubts(const pf_conveyor *conveyor, pf_error *err)
{
    pf_archiving_report(conveyor->archiving, err);
    if (conveyor->sourceless)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%" G_GINT64_FORMAT " requests failed with the reason: %s", conveyor->sourceless,
                error_for(PF_NO_SOURCE));
}
