#include "simulation/simulation.h"

#include "base/note.h"
#include "formats/io/json.h"
#include "results/notes.h"
#include "simulation/components.h"
#include "simulation/doubts.h"
#include "simulation/figures.h"
#include "simulation/origin.h"

#include <math.h>
#include <sys/resource.h>

static void poll_run(void *context)
{
    pf_simulation *self = context;
    const pf_grid *grid = self->services->grid;
    double now_s = pf_engine_now(grid->engine);
    double expected = self->expected_transfers + (double)grid->catalog->request_counts.created;
    double share = now_s / grid->duration_s;
    /* What rules will ask for is not known in advance, so with them a duration is the better guide.
     */
    if (isinf(grid->duration_s) || !grid->catalog->files_created)
        share = fmax(share, (double)pf_manager_ended(grid->manager) / fmax(expected, 1));
    if (self->options.progress &&
        !self->options.progress(self->options.context, fmin(share, 1), now_s))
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

static void report(const pf_simulation *simulation, pf_metrics *metrics, pf_error *err)
{
    const pf_assembly *assembly = &simulation->assembly;
    double now_s = pf_engine_now(assembly->engine);
    pf_ending ending = {
        .assembly = assembly,
        .is_cut_short = simulation->is_interrupted || pf_recorder_has_failed(assembly->recorder),
        .ran_dry = isinf(assembly->duration_s) && !pf_engine_was_stopped(assembly->engine),
        .metrics = metrics,
        .misses = pf_misses_new()};
    if (simulation->is_interrupted)
        pf_fail_as(err, PF_ERROR_INTERRUPTED, "interrupted after %s of simulated time",
                   pf_quantity_label(now_s, PF_UNIT_SECONDS).text);
    pf_platform_check_routing(assembly->platform, err);
    pf_components_conclude(&ending, err);
    pf_simulation_note_doubts(simulation, &ending, err);
    pf_misses_clear(&ending.misses);
    pf_recorder_flush(assembly->recorder);
    pf_metrics_set(metrics, &pf_run_metrics.simulated_s, now_s);
    report_process(metrics);
    g_autoptr(pf_schema) schema = pf_whole_schema();
    pf_metrics_sort(metrics, schema);
}

/* Stores the run and what it is made of, sets its run_id, and attaches the recorder. */
static int store_beginning(pf_simulation *simulation, pf_error *err)
{
    const pf_run_options *options = &simulation->options;
    g_autoptr(pf_run_origin) own = options->origin ? NULL : pf_origin_of(simulation, NULL, err);
    g_autofree char *resolved = pf_json_text(simulation->document->root, false);
    g_autofree char *valid = g_utf8_make_valid(resolved, -1);
    const pf_run_facts facts = {simulation->scenario->name.text, simulation->scenario->seed, valid,
                                pf_engine_simgrid_version()};
    pf_store *store = options->store;
    if (pf_store_begin_run(store, &facts, &simulation->run_id, err) < 0 ||
        (options->point && pf_store_append(store, simulation->run_id, &pf_point_records,
                                           options->point, 1, err) < 0) ||
        pf_store_add_origin(store, simulation->run_id, own ? own : options->origin, err) < 0)
        return -1;
    pf_recorder_attach(simulation->assembly.recorder, store, simulation->run_id, err);
    return 0;
}

/* Stores its metrics, notes and status. */
static void store_end(const pf_simulation *simulation, const pf_run *run, const char *message,
                      pf_error *err)
{
    pf_store *store = simulation->options.store;
    pf_recorder *recorder = simulation->assembly.recorder;
    for (size_t i = 0; i < pf_metrics_count(run->metrics); i++)
        pf_recorder_add(recorder, &pf_metric_records, pf_metrics_at(run->metrics, i));
    pf_notes_record(recorder, err);
    pf_recorder_flush(recorder);
    g_autofree char *late =
        !message && pf_recorder_has_failed(recorder) ? pf_error_text(err) : NULL;
    if (pf_store_end_run(store, run->id, late ? "failed" : run->status, late ? late : message,
                         err) == 0)
        pf_store_gather(store, err);
}

/* `message` says what went wrong, or is NULL. */
static void conclude(const pf_simulation *simulation, pf_run *run, const char *message,
                     pf_error *err)
{
    const pf_run_options *options = &simulation->options;
    /* Some bad input shows only on the way. A sweep keeps such a run, to know what it lacks. */
    if (message && !pf_error_is_failure(err) && !options->point) {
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
        store_end(simulation, run, message, err);
}

int pf_simulation_begin(pf_simulation *simulation, const pf_run_options *options, pf_error *err)
{
    if (simulation->has_begun)
        return pf_fail_as(err, PF_ERROR_MISUSE,
                          "%s: this simulation has begun already; open another to run it again",
                          simulation->document->name);
    simulation->has_begun = true;
    simulation->options = *options;
    simulation->problems_before = err->count;
    if (options->store && store_beginning(simulation, err) < 0)
        return -1;
    simulation->err = err;
    const GPtrArray *workloads = simulation->services->workloads;
    for (guint i = 0; i < workloads->len; i++)
        simulation->expected_transfers +=
            ((const pf_workload *)workloads->pdata[i])->expected_transfers;
    pf_engine_set_poll(simulation->assembly.engine, poll_run, simulation);
    pf_engine_start(simulation->assembly.engine, simulation->assembly.duration_s);
    return 0;
}

static int require_under_way(const pf_simulation *simulation, pf_error *err)
{
    if (simulation->err == err)
        return 0;
    return pf_fail_as(err, PF_ERROR_MISUSE, "%s: this simulation %s", simulation->document->name,
                      simulation->err         ? "began with another pf_error; pass that one"
                      : simulation->has_begun ? "is over; open another to run it again"
                                              : "has not begun; call pf_simulation_begin first");
}

int pf_simulation_run_until(pf_simulation *simulation, double time_s, pf_error *err)
{
    pf_engine *engine = simulation->assembly.engine;
    if (require_under_way(simulation, err) < 0)
        return -1;
    if (!(time_s >= pf_engine_now(engine)))
        return pf_fail_as(err, PF_ERROR_MISUSE,
                          "%s: the clock is at %g s, and cannot go to %g s; give a later time",
                          simulation->document->name, pf_engine_now(engine), time_s);
    return pf_engine_run_until(engine, time_s);
}

int pf_simulation_finish(pf_simulation *simulation, pf_run *run, pf_error *err)
{
    *run = (pf_run){.id = simulation->run_id};
    if (require_under_way(simulation, err) < 0)
        return -1;
    size_t before = simulation->problems_before;
    simulation->err = NULL;
    pf_engine_finish(simulation->assembly.engine);
    if (simulation->options.winding_up)
        simulation->options.winding_up();
    run->metrics = pf_metrics_new();
    report(simulation, run->metrics, err);
    g_autofree char *message = pf_error_since(err, before) < 0 ? pf_error_text(err) : NULL;
    run->status = simulation->is_interrupted ? "interrupted" : message ? "failed" : "done";
    conclude(simulation, run, message, err);
    return pf_error_since(err, before);
}

int pf_simulation_run(pf_simulation *simulation, const pf_run_options *options, pf_run *run,
                      pf_error *err)
{
    *run = (pf_run){0};
    return pf_simulation_begin(simulation, options, err) < 0
               ? -1
               : pf_simulation_finish(simulation, run, err);
}
