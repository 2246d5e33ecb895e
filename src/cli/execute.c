#include "cli/execute.h"

#include "base/note.h"
#include "cli/print.h"
#include "cli/processes/interrupt.h"
#include "cli/processes/workers.h"
#include "cli/progress.h"
#include "simulation/components.h"
#include "simulation/figures.h"
#include "study/figures.h"

#include <string.h>

/* A grid has hundreds of links. Past this many, the table leaves a metric's elements out. */
enum { MOST_ELEMENTS_SHOWN = 12 };
/* And past this many, those of a metric that has a total. */
enum { MOST_PARTS_SHOWN = 6 };

/* How many metrics from `first` on differ only in their element. */
static size_t family_size(const pf_metrics *metrics, size_t first)
{
    const char *name = pf_metrics_at(metrics, first)->name;
    size_t length = strcspn(name, "[") + 1;
    size_t last = first + 1;
    while (last < pf_metrics_count(metrics) &&
           strncmp(pf_metrics_at(metrics, last)->name, name, length) == 0)
        last++;
    return last - first;
}

static void add_family(GPtrArray *table, const pf_metrics *metrics, size_t first, size_t size)
{
    if (size > MOST_ELEMENTS_SHOWN) {
        const char *name = pf_metrics_at(metrics, first)->name;
        g_autofree char *stem = g_strdup_printf("%.*s[...]", (int)strcspn(name, "["), name);
        g_autofree char *hint = g_strdup_printf("%zu values; --json shows them", size);
        pf_cells_add(table, stem, hint, NULL);
        return;
    }
    for (size_t i = first; i < first + size; i++) {
        const pf_metric_record *metric = pf_metrics_at(metrics, i);
        pf_cells_add(table, metric->name,
                     pf_quantity_label(metric->value, pf_metric_unit(metric->name)).text, NULL);
    }
}

/* The figure of the only element, after the total. */
static bool repeats_total(const pf_metrics *metrics, size_t index)
{
    const pf_metric_record *own = pf_metrics_at(metrics, index);
    const pf_metric_record *before = pf_metrics_at(metrics, index ? index - 1 : 0);
    size_t length = strlen(before->name);
    return strncmp(own->name, before->name, length) == 0 && own->name[length] == '[' &&
           own->value == before->value;
}

static void print_table(const pf_metrics *metrics)
{
    g_autoptr(pf_schema) schema = pf_whole_schema();
    g_autoptr(GPtrArray) table = pf_cells_new();
    for (size_t i = 0, size = 0; i < pf_metrics_count(metrics); i += size) {
        const char *name = pf_metrics_at(metrics, i)->name;
        size = family_size(metrics, i);
        /* These go to standard error, so that the table is the same every time. */
        if (!pf_figure_is_of_process(name) && !(size == 1 && repeats_total(metrics, i)) &&
            !(size > MOST_PARTS_SHOWN && pf_schema_metric(schema, name)->parts))
            add_family(table, metrics, i, size);
    }
    pf_print_cells(table, 2);
}

static void print_summary(const pf_run *run, const pf_store *store, bool as_json,
                          const pf_error *err)
{
    if (as_json) {
        cJSON *tree = cJSON_CreateObject();
        cJSON_AddNumberToObject(tree, "run", (double)run->id);
        cJSON_AddStringToObject(tree, "status", run->status);
        cJSON_AddItemToObject(tree, "metrics", pf_metrics_as_json(run->metrics));
        pf_print_json(tree, err);
        return;
    }
    if (!g_str_equal(run->status, "done"))
        printf("The run's status is %s. These figures are no answer, and cover only the part "
               "that was simulated.\n\n",
               run->status);
    print_table(run->metrics);
    fflush(stdout);
    fprintf(stderr,
            "\nRun %" G_GINT64_FORMAT " is in %s. It took %.2f s of CPU and %s of memory.\n",
            run->id, pf_store_name(store), pf_metrics_get(run->metrics, pf_run_metrics.cpu_s.name),
            pf_quantity_label(pf_metrics_get(run->metrics, pf_run_metrics.peak_bytes.name),
                              PF_UNIT_BYTES)
                .text);
}

pf_simulation *pf_open_scenario(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GPtrArray) assignments = pf_argument_assignments(arguments);
    const pf_run_request request = {arguments->operands[0], (const char *const *)assignments->pdata,
                                    NULL, arguments->registry};
    return pf_simulation_for(&request, &pf_workers, err);
}

static cJSON *rehearse(const void *simulation, const pf_runner *runner, pf_error *err)
{
    (void)runner;
    pf_rehearse((pf_simulation *)simulation, err);
    return NULL;
}

/* A rehearsal uses its simulation up, so it gets the copy in a forked worker. */
static int rehearse_copy(const pf_simulation *simulation, pf_error *err)
{
    g_auto(pf_error) found = {0};
    if (pf_network_may_be_slow(simulation->services->grid->network))
        pf_runner_call(&pf_workers, rehearse, simulation, &found);
    pf_notes_copy(err, &found);
    return found.code == PF_ERROR_INPUT ? pf_fail(err, "%s", pf_error_first(&found)) : 0;
}

int pf_execute(pf_simulation *simulation, const pf_arguments *arguments, pf_error *err)
{
    if (rehearse_copy(simulation, err) < 0)
        return -1;
    g_autoptr(pf_store) store = pf_argument_store(arguments, PF_STORE_WRITE, err);
    if (!store)
        return -1;
    pf_print_notes(err);

    pf_progress progress = pf_progress_begin();
    pf_run run;
    int status = pf_simulation_run(simulation,
                                   &(pf_run_options){.store = store,
                                                     .progress = pf_progress_update,
                                                     .context = &progress,
                                                     .winding_up = pf_interrupt_be_patient},
                                   &run, err);
    pf_progress_end(&progress);
    if (run.metrics)
        print_summary(&run, store, pf_argument(arguments, &pf_flag_json) != NULL, err);
    pf_metrics_free(run.metrics);
    return status;
}
