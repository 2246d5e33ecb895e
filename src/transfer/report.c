/* What the manager has to say: rows, metrics, and why transfers failed or are stuck. */
#include "base/note.h"
#include "catalog/did.h"
#include "transfer/figures.h"
#include "transfer/staging.h"

#include <math.h>

/* Of a batch that the run never reached, more rows than this would only say the same. */
enum { MOST_ROWS_A_BATCH = 100000 };

const char *pf_outcome_reason(pf_outcome outcome)
{
    static const char *const reasons[PF_OUTCOMES] = {
        [PF_NO_SPACE] = "the destination is full",
        [PF_EXPIRED] = "it waited too long in the queue",
        [PF_TOO_LARGE] = "the file is larger than the buffer or a cartridge of its tape element",
        [PF_NOT_STAGED] = "it was not brought online in time",
        [PF_EVICTED] = "its pin ran out, and it was evicted before its turn",
        [PF_SOURCE_LOST] = "the file was lost at its source",
        [PF_CLOSED] = "its source is closed for reading, or its destination for writing",
        [PF_BROKEN] = "a random fault",
        [PF_OUTAGE] = "a link, host or storage is down",
        [PF_TIMED_OUT] = "it timed out"};
    return reasons[outcome];
}

void pf_passage_record_as(const pf_passage *passage, const char *state, double ended_s,
                          const char *reason)
{
    const pf_pair *pair = passage->transfer.pair;
    const pf_grid *grid = pair->manager->grid;
    if (!pf_recorder_wants(grid->recorder, &pf_transfer_records))
        return;
    pf_label spare;
    const pf_transfer_record record = {
        .id = passage->id,
        .source = pair->source->rse->name,
        .destination = pair->destination->rse->name,
        .file = passage->transfer.file ? pf_did_name(grid->catalog, passage->transfer.file, &spare)
                                       : passage->transfer.name,
        .bytes = passage->transfer.bytes,
        .submitted_s = passage->submitted_s,
        .started_s = passage->transfer.started_s,
        .ended_s = ended_s,
        .state = state,
        .reason = reason,
        .activity = passage->transfer.traffic.activity,
        .attempt = 1 + passage->transfer.earlier_attempts + passage->retries};
    pf_recorder_add(grid->recorder, &pf_transfer_records, &record);
}

static void record_queued(const GQueue *queue)
{
    for (const GList *member = queue->head; member; member = member->next) {
        pf_passage batch = *(pf_passage *)member->data;
        for (int rows = 0; batch.transfer.count && rows < MOST_ROWS_A_BATCH; rows++) {
            pf_passage passage = pf_batch_split(&batch);
            pf_passage_record_as(&passage, "queued", NAN, NULL);
        }
    }
}

static void record_active(const GQueue *active)
{
    for (const GList *member = active->head; member; member = member->next)
        pf_passage_record_as(member->data, "active", NAN, NULL);
}

static int64_t unfinished_on(const pf_pair *pair)
{
    return pair->staging + pair->queued + pair->active.length + pair->unlimited.length +
           pair->resting.length + pair->checking;
}

static void record_unfinished(const pf_manager *manager)
{
    record_queued(&manager->unqueued);
    record_queued(&manager->delayed);
    record_active(&manager->checking);
    for (size_t i = 0; i < manager->stagers->len; i++) {
        const pf_stager *stager = manager->stagers->pdata[i];
        record_queued(&stager->waiting);
        record_queued(&stager->asked);
    }
    for (size_t i = 0; i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        record_active(&pair->active);
        record_active(&pair->unlimited);
        record_queued(&pair->resting);
        for (size_t lane = 0; pair->own.lanes && lane < pair->own.lanes->len; lane++)
            record_queued(&((pf_lane *)pair->own.lanes->pdata[lane])->queue);
    }
}

static void note_failures(const pf_manager *manager, pf_error *err)
{
    for (pf_id id = 1; id < manager->tallies->len; id++) {
        const pf_rse *rse = pf_rse_at(manager->grid->catalog, id);
        int64_t count = g_array_index(manager->tallies, pf_storage_tally, id).outcomes[PF_NO_SPACE];
        if (count)
            pf_note(
                err, PF_NOTE_TRANSFERS_FAILED,
                "%" G_GINT64_FORMAT
                " transfers failed because %s was full: no space was left in its capacity of %s",
                count, rse->name,
                pf_quantity_label((double)rse->capacity_bytes, PF_UNIT_BYTES).text);
    }
    for (pf_outcome outcome = PF_EXPIRED; outcome < PF_OUTCOMES; outcome++)
        if (manager->outcomes[outcome])
            pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                    "%" G_GINT64_FORMAT " transfers failed with the reason: %s",
                    manager->outcomes[outcome], pf_outcome_reason(outcome));
}

static void record_slots(const pf_manager *manager, pf_holdup holdup, const char *first,
                         const char *middle, const char *last)
{
    if (holdup.held_s == 0 && !holdup.waiting)
        return;
    g_autofree char *element = g_strconcat(first, middle, last, NULL);
    pf_recorder_add_holdup(manager->grid->recorder, "slots", element, holdup,
                           pf_manager_now(manager));
}

static void record_totals(const pf_manager *manager)
{
    for (size_t i = 0; i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        const pf_traffic_record row = {pair->source->rse->name, pair->destination->rse->name,
                                       pair->source->host->name, pair->destination->host->name,
                                       round(pf_path_moved_bytes(pair->path))};
        if (row.bytes > 0)
            pf_recorder_add(manager->grid->recorder, &pf_traffic_records, &row);
        record_slots(manager, pair->own.holdup, pf_end_name(manager, pair->source), " to ",
                     pf_end_name(manager, pair->destination));
    }
    for (pf_id id = 1; id < manager->tallies->len; id++) {
        const pf_holdup *limits = g_array_index(manager->tallies, pf_storage_tally, id).holdups;
        for (int direction = PF_READ; limits && direction <= PF_WRITE; direction++)
            record_slots(manager, limits[direction],
                         g_array_index(manager->tallies, pf_storage_tally, id).end_name, ", ",
                         direction == PF_READ ? "outbound" : "inbound");
    }
    record_slots(manager, manager->holdup, "the FTS server", "", "");
}

static void report_models(const GPtrArray *predictors, pf_metrics *metrics, pf_error *err)
{
    double predictions = 0, outside = 0;
    for (guint i = 0; i < predictors->len; i++) {
        predictions += (double)((const pf_predictor *)predictors->pdata[i])->predictions;
        outside += (double)((const pf_predictor *)predictors->pdata[i])->outside;
    }
    pf_metrics_set(metrics, &pf_model_metrics.predictions, predictions);
    pf_metrics_set(metrics, &pf_model_metrics.outside_training, outside);
    /* A model's own log leaves a few outside too. */
    if (outside > predictions / 10)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%.0f of the %.0f learned timings were for sizes or loads outside the model's "
                "training, where it may be far off",
                outside, predictions);
}

void pf_transfers_report(void *grid, pf_ending *ending, pf_error *err)
{
    const pf_manager *manager = ((const pf_grid *)grid)->manager;
    pf_metrics *metrics = ending->metrics;
    if (pf_recorder_wants(manager->grid->recorder, &pf_transfer_records))
        record_unfinished(manager);
    if (pf_recorder_wants(manager->grid->recorder, &pf_traffic_records))
        record_totals(manager);
    note_failures(manager, err);
    pf_manager_note_doubts(manager, &ending->misses, err);
    double done = (double)manager->outcomes[PF_ARRIVED];
    double ended = (double)pf_manager_ended(manager);
    pf_metrics_set(metrics, &pf_transfer_metrics.done, done);
    if ((double)manager->submitted > ended)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%.0f of the %" G_GINT64_FORMAT " transfers had not ended when the run did",
                (double)manager->submitted - ended, manager->submitted);
    double cancelled = (double)manager->outcomes[PF_CANCELLED];
    pf_metrics_set(metrics, &pf_transfer_metrics.failed, ended - done - cancelled);
    pf_metrics_set(metrics, &pf_transfer_metrics.retried, (double)manager->retried);
    pf_metrics_set(metrics, &pf_transfer_metrics.cancelled, cancelled);
    pf_metrics_set(metrics, &pf_transfer_metrics.unfinished, (double)manager->submitted - ended);
    pf_metrics_set(metrics, &pf_transfer_metrics.bytes, (double)manager->bytes);
    pf_metrics_set(metrics, &pf_transfer_metrics.mean_duration_s, manager->duration_sum_s / done);
    pf_metrics_set(metrics, &pf_transfer_metrics.mean_wait_s, manager->wait_sum_s / done);
    pf_metrics_set(metrics, &pf_transfer_metrics.last_end_s, manager->last_end_s);
    if (manager->grid->predictors->len)
        report_models(manager->grid->predictors, metrics, err);
}

static char *why_stuck(const pf_pair *pair, bool ran_dry)
{
    const pf_resource *obstacle = pf_path_obstacle(pair->path);
    if (obstacle && obstacle->blocked_forever && !pair->manager->fails_in_outages)
        return g_strdup_printf("the %s \"%s\" is down or has no bandwidth, and never recovers",
                               pf_resource_noun(obstacle), obstacle->name);
    if (!ran_dry)
        return NULL;
    if (obstacle)
        return g_strdup_printf("the %s \"%s\" is down, and the whole route is never up at once",
                               pf_resource_noun(obstacle), obstacle->name);
    if (pair->stager || pair->destination->type->buffering)
        return g_strdup("they wait for tape");
    return g_strdup("at their rate they would not end within 1,000 years");
}

void pf_transfers_audit(void *grid, pf_ending *ending, pf_error *err)
{
    const pf_manager *manager = ((const pf_grid *)grid)->manager;
    int64_t accounted = pf_manager_ended(manager);
    for (size_t i = 0; i < manager->pairs->len; i++) {
        const pf_pair *pair = manager->pairs->pdata[i];
        int64_t left = unfinished_on(pair) - pair->checking;
        g_autofree char *cause = left && !ending->is_cut_short
                                     ? why_stuck(pair, isinf(manager->grid->duration_s))
                                     : NULL;
        if (cause)
            pf_fail_run(err, "%" G_GINT64_FORMAT " transfers from %s to %s are stuck: %s", left,
                        pair->source->rse->name, pair->destination->rse->name, cause);
        accounted += unfinished_on(pair);
    }
    if (accounted != manager->submitted)
        pf_fail_run(err, "audit: a transfer was lost, or ended twice");
}
