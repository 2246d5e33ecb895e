#include "simulation/storing.h"

#include "formats/io/json.h"
#include "results/notes.h"
#include "simulation/origin.h"

int pf_storing_begin(pf_simulation *simulation, pf_error *err)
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

void pf_storing_end(const pf_simulation *simulation, pf_store *store, const pf_run *run,
                    const char *message, pf_error *err)
{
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
