#include "simulation/doubts.h"

#include "base/note.h"
#include "base/options/conditions.h"
#include "simulation/idle_keys.h"
#include "storage/tape/tape.h"

/* Longer than the daemons take to wind up. */
#define IDLE_BILL_S 3600.0

static bool is_above_zero(const pf_metrics *metrics, const char *name)
{
    return pf_metrics_get(metrics, name) > 0;
}

static void add_sites(const pf_simulation *simulation, pf_misses *misses)
{
    const pf_compute *compute = simulation->services.compute;
    const pf_sections *configs = &simulation->scenario->sites;
    misses->has_come[PF_ON_JOBS] = compute->submitted > 0;
    misses->has_come[PF_ON_JOB_READS] = false;
    for (guint i = 0; i < compute->sites->len; i++) {
        const pf_site *site = compute->sites->pdata[i];
        const pf_site_tally *tally = &site->tally;
        bool has_read =
            tally->reads > 0 || tally->copies > 0 || tally->failed > 0 || tally->unfinished > 0;
        misses->has_come[PF_ON_JOB_READS] |= has_read;
        /* One that had no job is named as a whole. */
        if (i < configs->count)
            pf_misses_add(misses, configs->items[i].path,
                          has_read          ? site->missed
                          : tally->done > 0 ? site->missed | PF_OCCASION(PF_ON_JOB_READS)
                                            : 0);
    }
}

/* A choice of source or site looks at routes, and the broker at rates, without a transfer. */
static pf_occasions missed_by(const pf_storage *storage, const pf_broker *broker)
{
    bool is_watched = pf_broker_watches(broker, storage->rse->id);
    bool is_read = is_watched || storage->ports[PF_READ]->paths->len;
    bool is_written = is_watched || storage->ports[PF_WRITE]->paths->len;
    return (is_read ? 0 : PF_OCCASION(PF_ON_READS)) | (is_written ? 0 : PF_OCCASION(PF_ON_WRITES)) |
           (is_read || is_written ? 0 : PF_OCCASION(PF_ON_ACCESSES)) |
           (storage->has_dropped ? 0 : PF_OCCASION(PF_ON_DROPS)) |
           (storage->learned.predictor ? 0 : PF_OCCASION(PF_ON_LEARNED_TIMES)) |
           (storage->type == &pf_tape_storage ? pf_tape_missed(storage) : 0);
}

static void add_sections(const pf_simulation *simulation, pf_misses *misses)
{
    const pf_grid *grid = &simulation->grid;
    for (pf_id id = 1; id <= grid->catalog->listed_rses; id++) {
        const pf_storage *storage = pf_storages_at(grid->storages, id);
        pf_misses_add(misses, storage->config->path,
                      missed_by(storage, simulation->services.broker));
    }
    for (guint i = 0; i < simulation->services.rucio->rota.daemons->len; i++) {
        const pf_daemon *daemon = simulation->services.rucio->rota.daemons->pdata[i];
        if (!daemon->has_had_work)
            pf_misses_add(misses, daemon->section->path, PF_OCCASION(PF_ON_DAEMON_WORK));
    }
    for (guint i = 0; i < simulation->workloads->len; i++) {
        const pf_workload *workload = simulation->workloads->pdata[i];
        pf_misses_add(misses, workload->path, workload->missed);
    }
    add_sites(simulation, misses);
}

static void add_whole_run(const pf_simulation *simulation, const pf_metrics *metrics,
                          bool *has_come)
{
    const pf_grid *grid = &simulation->grid;
    const pf_catalog *catalog = grid->catalog;
    has_come[PF_ON_QUEUEING] = pf_manager_has_queued(grid->manager) ||
                               is_above_zero(metrics, "transfers.unfinished") ||
                               pf_manager_has_staged(grid->manager);
    has_come[PF_ON_STAGING] = pf_manager_has_staged(grid->manager);
    has_come[PF_ON_FILES] = catalog->files_created > 0;
    has_come[PF_ON_RELAYS] = pf_has_relay(catalog);
    has_come[PF_ON_RULES] = catalog->rules_created || is_above_zero(metrics, "rules.refused");
    has_come[PF_ON_STUCK_RULES] = is_above_zero(metrics, "rules.ever_stuck");
    has_come[PF_ON_REQUESTS] = catalog->request_counts.created > 0;
    has_come[PF_ON_FAILED_REQUESTS] = catalog->request_counts.failed > 0;
    has_come[PF_ON_REAPING] = pf_reaper_has_had_work(simulation->services.rucio->reaper);
    has_come[PF_ON_BILLS] = !isnan(pf_metrics_get(metrics, "cloud.total_usd"));
    has_come[PF_ON_OUTAGES] = pf_manager_has_met_outage(grid->manager);
    has_come[PF_ON_SOURCE_CHOICE] = has_come[PF_ON_REQUESTS] || has_come[PF_ON_JOB_READS] ||
                                    !isnan(pf_metrics_get(metrics, "downloads.hit_rate"));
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

/* A fault, a step or a timer can prolong a run past its work, and storage is paid by time. */
static void note_idle_bill(const pf_simulation *simulation, const pf_metrics *metrics,
                           pf_error *err)
{
    const pf_grid *grid = &simulation->grid;
    double now_s = pf_engine_now(grid->engine);
    double busy_s = pf_manager_idle_since(grid->manager);
    for (guint i = 0; i < simulation->workloads->len; i++)
        busy_s = fmax(busy_s, ((const pf_workload *)simulation->workloads->pdata[i])->last_end_s);
    if (isinf(grid->duration_s) && is_above_zero(metrics, "cloud.storage_usd") &&
        now_s - busy_s > fmax(busy_s / 10, IDLE_BILL_S))
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "storage is billed for %s, until the last fault, step or timer, though no transfer "
                "or job ran after %s; give a \"duration\" to choose the time that is billed",
                pf_quantity_label(now_s, PF_UNIT_SECONDS).text,
                pf_quantity_label(busy_s, PF_UNIT_SECONDS).text);
}

void pf_simulation_note_doubts(const pf_simulation *simulation, const pf_metrics *metrics,
                               pf_error *err)
{
    const pf_grid *grid = &simulation->grid;
    g_auto(pf_misses) misses = pf_misses_new();
    add_sections(simulation, &misses);
    add_whole_run(simulation, metrics, misses.has_come);
    /* A workflow's input can also fail without a transfer. */
    if (!is_above_zero(metrics, "transfers.failed"))
        pf_misses_add(&misses, "fts", PF_OCCASION(PF_ON_FAILURES));
    pf_idle_keys_report(&simulation->services, err);
    pf_broker_note_doubts(simulation->services.broker, &misses, err);
    pf_note_missed_occasions(simulation->document, &misses, err);
    pf_network_note_doubts(grid->network, err);
    pf_billing_note_doubts(grid->billing, grid->storages, err);
    note_idle_bill(simulation, metrics, err);
    pf_faults_report(simulation->faults, err);
    pf_background_report(simulation->background, &simulation->services, err);
    pf_conveyor_note_doubts(simulation->services.rucio->conveyor, err);
    for (guint i = 0; i < simulation->services.rucio->rota.daemons->len; i++)
        pf_daemon_note_pace(simulation->services.rucio->rota.daemons->pdata[i], metrics, err);
    note_extrapolation(metrics, err);
}
