#include "simulation/doubts.h"

#include "base/note.h"
#include "base/options/conditions.h"
#include "storage/cloud/figures.h"
#include "storage/tape/tape.h"

/* Longer than the daemons take to wind up. */
#define IDLE_BILL_S 3600.0

static void add_sites(const pf_simulation *simulation, pf_misses *misses)
{
    const pf_compute *compute = simulation->services->compute;
    const pf_sections *configs = pf_scenario_list(simulation->scenario, "sites");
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

/* A fault, a step or a timer can prolong a run past its work, and storage is paid by time. */
static void note_idle_bill(const pf_simulation *simulation, const pf_metrics *metrics,
                           pf_error *err)
{
    const pf_grid *grid = simulation->services->grid;
    double now_s = pf_engine_now(grid->engine);
    double busy_s = pf_manager_idle_since(grid->manager);
    for (guint i = 0; i < simulation->services->workloads->len; i++)
        busy_s = fmax(busy_s,
                      ((const pf_workload *)simulation->services->workloads->pdata[i])->last_end_s);
    if (isinf(grid->duration_s) && pf_metrics_get(metrics, pf_cloud_metrics.storage_usd.name) > 0 &&
        now_s - busy_s > fmax(busy_s / 10, IDLE_BILL_S))
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "storage is billed for %s, until the last fault, step or timer, though no transfer "
                "or job ran after %s; give a \"duration\" to choose the time that is billed",
                pf_quantity_label(now_s, PF_UNIT_SECONDS).text,
                pf_quantity_label(busy_s, PF_UNIT_SECONDS).text);
}

void pf_simulation_note_doubts(const pf_simulation *simulation, pf_ending *ending, pf_error *err)
{
    const pf_services *services = simulation->services;
    const pf_grid *grid = services->grid;
    pf_misses *misses = &ending->misses;
    for (pf_id id = 1; id <= grid->catalog->listed_rses; id++) {
        const pf_storage *storage = pf_storages_at(grid->storages, id);
        pf_misses_add(misses, storage->config->path, missed_by(storage, services->broker));
    }
    add_sites(simulation, misses);
    misses->has_come[PF_ON_RELAYS] = pf_has_relay(grid->catalog);
    pf_idle_keys_report(services, err);
    pf_note_missed_occasions(simulation->document, misses, err);
    note_idle_bill(simulation, ending->metrics, err);
}
