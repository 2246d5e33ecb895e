#include "scenario/doubts.h"

#include "base/conditions.h"
#include "base/note.h"
#include "daemons/compute/site.h"
#include "daemons/daemons.h"
#include "daemons/idle_keys.h"

static bool is_above_zero(const pf_metrics *metrics, const char *name)
{
    return pf_metrics_get(metrics, name) > 0;
}

static bool has_job_reads(const pf_compute *compute)
{
    for (guint i = 0; i < compute->sites->len; i++) {
        const pf_site *site = compute->sites->pdata[i];
        if (site->tally.reads > 0 || site->tally.copies > 0 || site->tally.failed > 0 ||
            site->waiting.head)
            return true;
    }
    return false;
}

static void note_extrapolation(const pf_metrics *metrics, pf_error *err)
{
    double outside = pf_metrics_get(metrics, "model.outside_training");
    double predictions = pf_metrics_get(metrics, "model.predictions");
    /* A model's own log leaves a few outside too. */
    if (outside > predictions / 10)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%.0f of the %.0f learned timings were for sizes or loads outside the model's "
                "training, where it may be far off",
                outside, predictions);
}

void pf_simulation_note_doubts(const pf_simulation *simulation, const pf_metrics *metrics,
                               pf_error *err)
{
    const pf_grid *grid = &simulation->grid;
    bool has_come[PF_OCCASIONS] = {
        [PF_ON_QUEUEING] =
            pf_manager_has_queued(grid->manager) || is_above_zero(metrics, "transfers.unfinished"),
        [PF_ON_TAPE_READS] =
            is_above_zero(metrics, "tape.peak_queue") || is_above_zero(metrics, "tape.buffer_hits"),
        [PF_ON_TAPE_WRITES] = is_above_zero(metrics, "tape.written_bytes") ||
                              is_above_zero(metrics, "tape.unflushed_bytes"),
        [PF_ON_FILES] = grid->catalog->files_created > 0,
        [PF_ON_COLLECTIONS] = grid->catalog->collections_created > 0,
        [PF_ON_RELAYS] = pf_has_relay(grid->catalog),
        [PF_ON_RULES] = grid->catalog->rules_created || is_above_zero(metrics, "rules.refused"),
        [PF_ON_REQUESTS] = grid->catalog->request_counts.created > 0,
        [PF_ON_JOBS] = grid->compute->submitted > 0,
        [PF_ON_JOB_READS] = has_job_reads(grid->compute),
        [PF_ON_BILLS] = !isnan(pf_metrics_get(metrics, "cloud.total_usd")),
        [PF_ON_OUTAGES] = pf_manager_has_met_outage(grid->manager)};
    has_come[PF_ON_TAPE_USE] = has_come[PF_ON_TAPE_READS] || has_come[PF_ON_TAPE_WRITES] ||
                               is_above_zero(metrics, "tape.peak_buffer_bytes") ||
                               is_above_zero(metrics, "transfers.failed");
    has_come[PF_ON_SOURCE_CHOICE] = has_come[PF_ON_REQUESTS] || has_come[PF_ON_JOB_READS] ||
                                    !isnan(pf_metrics_get(metrics, "downloads.hit_rate"));
    pf_note_missed_occasions(simulation->document, has_come, err);
    pf_faults_report(grid->daemons->faults, err);
    pf_background_report(simulation->background, err);
    pf_conveyor_note_doubts(grid->daemons->conveyor, metrics, err);
    note_extrapolation(metrics, err);
}
