#include "simulation/simulation.h"

#include "base/note.h"
#include "simulation/components.h"
#include "simulation/doubts.h"
#include "simulation/figures.h"
#include "simulation/storing.h"
#include "storage/cloud/billing.h"
#include "transfer/figures.h"

#include <math.h>
#include <sys/resource.h>

typedef struct watch {
    const pf_grid *grid;
    const pf_run_options *options;
    double expected_transfers;
    bool is_interrupted;
} watch;

static void poll_run(void *context)
{
    watch *self = context;
    const pf_grid *grid = self->grid;
    double now_s = pf_engine_now(grid->engine);
    double expected = self->expected_transfers + (double)grid->catalog->request_counts.created;
    double share = now_s / grid->duration_s;
    /* What rules will ask for is not known in advance, so with them a duration is the better guide.
     */
    if (isinf(grid->duration_s) || !grid->catalog->files_created)
        share = fmax(share, (double)pf_manager_ended(grid->manager) / fmax(expected, 1));
    if (self->options->progress &&
        !self->options->progress(self->options->context, fmin(share, 1), now_s))
        self->is_interrupted = true;
    if (self->is_interrupted || pf_recorder_has_failed(grid->recorder))
        pf_engine_stop(grid->engine);
}

/* ru_maxrss would not do: it starts at that of the process that launched this one. */
static double peak_bytes(void)
{
    g_autofree char *status = NULL;
    const char *line = g_file_get_contents("/proc/self/status", &status, NULL, NULL)
                           ? strstr(status, "VmHWM:")
                           : NULL;
    return line ? g_ascii_strtod(line + strlen("VmHWM:"), NULL) * 1024 : NAN;
}

static void report_process(pf_metrics *metrics)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    double microseconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1e6 +
                          (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    pf_metrics_set(metrics, &pf_run_metrics.cpu_s, microseconds / 1e6);
    pf_metrics_set(metrics, &pf_run_metrics.peak_bytes, peak_bytes());
}

static void report_models(const GPtrArray *predictors, pf_metrics *metrics)
{
    double predictions = 0, outside = 0;
    for (guint i = 0; i < predictors->len; i++) {
        predictions += (double)((const pf_predictor *)predictors->pdata[i])->predictions;
        outside += (double)((const pf_predictor *)predictors->pdata[i])->outside;
    }
    if (predictors->len) {
        pf_metrics_set(metrics, &pf_model_metrics.predictions, predictions);
        pf_metrics_set(metrics, &pf_model_metrics.outside_training, outside);
    }
}

static void report(const pf_simulation *simulation, bool ran_dry, pf_metrics *metrics,
                   pf_error *err)
{
    const pf_grid *grid = &simulation->grid;
    pf_manager_report(grid->manager, metrics, err);
    pf_daemons_report(simulation->services.rucio, ran_dry, metrics, err);
    pf_storages_report(grid->storages, ran_dry, metrics, err);
    pf_compute_report(simulation->services.compute, ran_dry, metrics, err);
    pf_billing_report(grid->billing, metrics);
    pf_broker_report(simulation->services.broker, metrics);
    for (size_t i = 0; i < simulation->workloads->len; i++)
        pf_workload_report(simulation->workloads->pdata[i], metrics, err);
    report_models(grid->predictors, metrics);
    pf_series_report(simulation->series, metrics, err);
    pf_simulation_note_doubts(simulation, metrics, err);
    pf_network_record_holdups(grid->network, grid->recorder);
    pf_metrics_set(metrics, &pf_run_metrics.simulated_s, pf_engine_now(grid->engine));
    pf_recorder_flush(grid->recorder);
    report_process(metrics);
    g_autoptr(pf_schema) schema = pf_whole_schema();
    pf_metrics_sort(metrics, schema);
}

static void judge_ending(const pf_grid *grid, const watch *ending, pf_error *err)
{
    bool is_refused = pf_network_report(grid->network, err) < 0;
    if (ending->is_interrupted)
        pf_fail_run(err, "interrupted after %s of simulated time",
                    pf_quantity_label(pf_engine_now(grid->engine), PF_UNIT_SECONDS).text);
    else if (!is_refused && !pf_recorder_has_failed(grid->recorder))
        pf_manager_explain_stuck(grid->manager, isinf(grid->duration_s), err);
    pf_catalog_audit(grid->catalog, err);
    pf_manager_audit(grid->manager, err);
}

/* `message` says what went wrong, or is NULL. */
static void conclude(const pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                     const char *message, pf_error *err)
{
    /* Some bad input shows only on the way. A sweep keeps such a run, to know what it lacks. */
    if (message && !err->run_failed && !options->point) {
        g_clear_pointer(&run->metrics, pf_metrics_free);
        if (options->store)
            pf_store_discard_run(options->store, run->id, err);
        return;
    }
    /* Stuck work runs up a bill for as long as the clock happens to go on. */
    bool had_prices = g_str_equal(run->status, "failed") && pf_metrics_drop_prices(run->metrics);
    if (message)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "the run did not finish, so its figures are no answer and cover only the part that "
                "was simulated%s",
                had_prices ? "; its costs are left out" : "");
    if (options->store)
        pf_storing_end(simulation, options->store, run, message, err);
}

int pf_simulation_run(pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                      pf_error *err)
{
    const pf_grid *grid = &simulation->grid;
    size_t before = err->count;
    *run = (pf_run){0};
    if (options->store && pf_storing_begin(simulation, options, run, err) < 0)
        return -1;

    watch watcher = {.grid = grid, .options = options};
    for (size_t i = 0; i < simulation->workloads->len; i++)
        watcher.expected_transfers +=
            ((pf_workload *)simulation->workloads->pdata[i])->expected_transfers;
    pf_engine_set_poll(grid->engine, poll_run, &watcher);
    pf_engine_run(grid->engine, grid->duration_s);

    if (options->winding_up)
        options->winding_up();
    judge_ending(grid, &watcher, err);
    run->metrics = pf_metrics_new();
    report(simulation, isinf(grid->duration_s) && !pf_engine_was_stopped(grid->engine),
           run->metrics, err);
    g_autofree char *message = pf_error_since(err, before) < 0 ? pf_error_text(err) : NULL;
    run->status = watcher.is_interrupted ? "interrupted" : message ? "failed" : "done";
    conclude(simulation, options, run, message, err);
    return pf_error_since(err, before);
}
