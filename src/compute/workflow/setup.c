#include "compute/workflow/setup.h"

#include "base/note.h"
#include "base/values/units.h"
#include "compute/workflow/generators.h"

#include <math.h>

enum { USUAL_NODES = 19, USUAL_CORES = 4 };
#define MOST_CHUNKS 1e8

static const pf_hardware assumed_hardware = {{125e6, 25e-6, 1.25e9, false},
                                             {0.5e-3, 0.3e-3, {500e6, 500e6}, 4}};

/* The first is published (Costa and others, 2016). For the others, speed and the extra power are
 * assumed to fall with the frequency, and the idle power to stay. */
#define SEEDING(gigahertz)                                                                         \
    {                                                                                              \
        {91.6, 33.6 * (gigahertz) / 2.3, 37.5 * (gigahertz) / 2.3, 36.1 * (gigahertz) / 2.3},      \
            gigahertz, (gigahertz) / 2.3                                                           \
    }
static const pf_seeding usual_seedings[] = {SEEDING(2.3), SEEDING(1.8), SEEDING(1.2)};

/* For structs that hold only doubles. Returns whether it took any. */
static bool fill_gaps(void *values, const void *from, size_t size)
{
    bool has_taken = false;
    for (size_t i = 0; i < size / sizeof(double); i++) {
        if (isnan(((double *)values)[i]) && !isnan(((const double *)from)[i])) {
            ((double *)values)[i] = ((const double *)from)[i];
            has_taken = true;
        }
    }
    return has_taken;
}

static int64_t listed_nodes(const pf_graph *graph)
{
    return graph->machines->len ? MIN(graph->machines->len, PF_MOST_NODES) : USUAL_NODES;
}

GArray *pf_workflow_cores(const pf_graph *graph, int64_t nodes, int64_t cores, pf_error *err)
{
    GArray *all = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    uint32_t widest = 0;
    for (int64_t i = 0; i < (nodes ? nodes : listed_nodes(graph)); i++) {
        uint32_t own = cores ? (uint32_t)cores : USUAL_CORES;
        if (!cores && graph->machines->len)
            own = g_array_index(graph->machines, uint32_t, i % graph->machines->len);
        g_array_append_val(all, own);
        widest = MAX(widest, own);
    }
    for (pf_id id = 1; id <= graph->tasks->len; id++) {
        const pf_task *task = pf_task_at(graph, id);
        if (task->cores > widest) {
            pf_fail(
                err,
                "%s: the task \"%s\" needs %u cores, and the widest node has %u; raise \"cores\"",
                task->where, task->name, task->cores, widest);
            g_array_unref(all);
            return NULL;
        }
    }
    return all;
}

static void calibrate(pf_workflow_setup *setup, const pf_workflow_config *given, pf_error *err)
{
    g_autoptr(pf_document) document = NULL;
    const pf_calibration *calibration =
        pf_calibration_read(&document, given->calibration.text, err);
    if (!calibration)
        return;
    const pf_fitted_delays *fitted = pf_calibration_delays(calibration, setup->graph);
    bool has_hardware = fill_gaps(&setup->hardware, &calibration->hardware, sizeof setup->hardware);
    if (fitted)
        fill_gaps(&setup->delays, &fitted->delays, sizeof setup->delays);
    if (fitted && !fitted->application.text)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: was fitted to other applications, so expect a large error",
                given->calibration.text);
    if (fitted && !has_hardware && !given->storage.variant)
        setup->has_storage = false;
}

static void choose_seeding(pf_workflow_setup *setup, const pf_workflow_config *given,
                           const char *where, pf_error *err)
{
    size_t count = given->seedings.count ? given->seedings.count : G_N_ELEMENTS(usual_seedings);
    g_autoptr(GString) offered = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        setup->seeding = given->seedings.count
                             ? *(const pf_seeding *)given->seedings.items[i].values
                             : usual_seedings[i];
        if (isnan(given->gigahertz) || given->gigahertz == setup->seeding.gigahertz)
            return;
        g_string_append_printf(offered, "%s%s", i ? ", " : "",
                               pf_number_label(setup->seeding.gigahertz).text);
    }
    pf_fail(
        err,
        "%s: there is no seeding for the frequency %g; add it to \"seedings\", or give one of %s",
        where, given->gigahertz, offered->str);
}

static void check_storage(const pf_workflow_setup *setup, int64_t nodes, const char *where,
                          pf_error *err)
{
    const pf_cluster_storage *storage = &setup->storage;
    int64_t services = storage->nodes ? storage->nodes : nodes;
    if (storage->nodes >= nodes)
        pf_fail(err,
                "%s: storage.nodes takes all %" G_GINT64_FORMAT " nodes; leave some to compute",
                where, nodes);
    for (size_t i = 0; i <= storage->files.count; i++) {
        const pf_file_rule *rule = i ? storage->files.items[i - 1].values : &storage->common;
        if (MAX(rule->replicas, rule->stripe_width) > services)
            pf_fail(err,
                    "%s: replicas or stripe_width is more than the %" G_GINT64_FORMAT
                    " storage nodes; lower it",
                    i ? rule->match.where : where, services);
    }
    if (storage->follow_chunks && setup->graph->bytes / storage->chunk_bytes > MOST_CHUNKS)
        pf_fail(err, "%s: the files have over 100 million chunks; switch storage.follow_chunks off",
                where);
}

static void note_totals(const pf_workflow_setup *setup, const pf_workflow_config *given,
                        pf_error *err)
{
    const pf_graph *graph = setup->graph;
    pf_note(err, PF_NOTE_INPUT_READING,
            "the workflow has %u tasks with %s of work, and %u files with %s", graph->tasks->len,
            pf_quantity_label(graph->work_s, PF_UNIT_SECONDS).text, graph->files->len,
            pf_quantity_label(graph->bytes, PF_UNIT_BYTES).text);
    if (*graph->system && !given->calibration.text && isnan(given->delays.dispatch_gap_s) &&
        isnan(given->delays.task_delay_s))
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "without a calibration, the delays of %s are left out, and real runs may take "
                "ten times as long",
                graph->system);
}

int pf_workflow_setup_make(pf_workflow_setup *out, const pf_workflow_config *given,
                           const char *where, pf_error *err)
{
    size_t before = err->count;
    *out = (pf_workflow_setup){
        .graph = given->file.text ? pf_graph_read(given->file.text,
                                                  (pf_graph_reading){given->size_unit, NULL}, err)
                                  : pf_graph_generate(&given->generator, err),
        .hardware = given->hardware,
        .delays = given->delays,
        .has_storage = !given->storage.variant || given->storage.variant == &pf_striped_table,
        .storage.chunk_bytes = 1 << 20};
    if (!out->graph)
        return -1;
    if (given->storage.variant == &pf_striped_table)
        out->storage = *(const pf_cluster_storage *)given->storage.variant_values;
    out->storage.chunk_bytes = ceil(out->storage.chunk_bytes);
    note_totals(out, given, err);
    if (given->calibration.text)
        calibrate(out, given, err);
    if (fill_gaps(&out->hardware, &assumed_hardware, sizeof out->hardware) && out->has_storage)
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "some of the storage's service times and speeds are assumed; `petaflow help "
                "workflow` lists them");
    fill_gaps(&out->delays, &PF_NO_DELAYS, sizeof out->delays);
    choose_seeding(out, given, where, err);
    int64_t nodes = given->nodes ? given->nodes : listed_nodes(out->graph);
    check_storage(out, nodes, where, err);
    if (pf_error_since(err, before) < 0 ||
        !(out->cores =
              pf_workflow_cores(out->graph, nodes - out->storage.nodes, given->cores, err)))
        return -1;
    g_array_set_size(out->cores, (guint)nodes);
    return 0;
}

void pf_workflow_setup_clear(pf_workflow_setup *setup)
{
    pf_graph_free(setup->graph);
    g_clear_pointer(&setup->cores, g_array_unref);
}
