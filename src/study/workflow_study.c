#include "study/workflow_study.h"

#include "baselines/parts.h"
#include "compute/workflow/generators.h"
#include "formats/draft.h"
#include "simulation/scenario/scenario.h"
#include "study/sweep/points.h"
#include "study/sweep/sweep.h"

#include <math.h>
#include <string.h>

const char *const pf_aim_metrics[] = {"workflow.makespan_s", "workflow.node_hours",
                                      "energy.total_j"};

static const char *const usual_axes[] = {"nodes=4,8,16,32",
                                         "storage.nodes=0,1,2,4,8,16",
                                         "storage.chunk_size=256KiB,1MiB,4MiB",
                                         "storage.replicas=1,2",
                                         "storage.placement=round-robin,by-pattern",
                                         NULL};

cJSON *pf_workflow_scenario(const char *workflow, const char *calibration)
{
    cJSON *root = cJSON_CreateObject();
    g_autofree char *name = g_filename_display_basename(workflow);
    cJSON_AddNumberToObject(root, "petaflow", PF_SCENARIO_VERSION);
    cJSON_AddStringToObject(root, "name", name);
    cJSON *workload = pf_draft_item(root, "workloads");
    g_autoptr(pf_registry) registry = pf_standard_registry();
    bool is_shape = pf_registry_find(registry, &pf_generator_table, workflow) &&
                    !g_file_test(workflow, G_FILE_TEST_IS_REGULAR);
    cJSON_AddStringToObject(workload, "type", "workflow");
    cJSON_AddStringToObject(workload, is_shape ? "generator" : "file", workflow);
    if (calibration)
        cJSON_AddStringToObject(workload, "calibration", calibration);
    return root;
}

char *pf_workflow_assignment(const char *text)
{
    g_autofree char *key = g_strndup(text, strcspn(text, ".="));
    g_autofree pf_table *table = pf_scenario_table();
    return g_strconcat(pf_table_option(table, key) ? "" : "workloads.0.", text, NULL);
}

/* That of the last assignment to the key, or NULL. */
static const char *value_of(const char *const *assignments, const char *key)
{
    const char *value = NULL;
    size_t length = strcspn(key, "=");
    for (; *assignments; assignments++) {
        const char *own =
            *assignments +
            (g_str_has_prefix(*assignments, "workloads.0.") ? strlen("workloads.0.") : 0);
        if (strncmp(own, key, length) == 0 && own[length] == '=')
            value = own + length + 1;
    }
    return value;
}

static double number_of(const char *const *assignments, const char *key)
{
    const char *text = value_of(assignments, key);
    return text ? g_ascii_strtod(text, NULL) : 0;
}

static bool is_possible(const char *const *all)
{
    double nodes = number_of(all, "nodes"), storing = number_of(all, "storage.nodes");
    return nodes < 1 || (storing < nodes && fmax(number_of(all, "storage.replicas"),
                                                 number_of(all, "storage.stripe_width")) <=
                                                (storing > 0 ? storing : nodes));
}

/* Adds the set-up and its run, unless its numbers contradict each other. */
static void add_setup(pf_advice *advice, GPtrArray *runs, const char *const *fixed,
                      const char *const *point)
{
    g_autoptr(GStrvBuilder) setup = g_strv_builder_new();
    g_autoptr(GPtrArray) all = g_ptr_array_new_null_terminated(8, g_free, TRUE);
    g_strv_builder_addv(setup, (const char **)point);
    for (const char *const *text = fixed; *text; text++)
        g_ptr_array_add(all, pf_workflow_assignment(*text));
    for (const char *const *text = point; *text; text++)
        g_ptr_array_add(all, pf_workflow_assignment(*text));
    const char *const *given = (const char *const *)all->pdata;
    if (!is_possible(given))
        return;
    if (!value_of(given, "locality") &&
        g_strcmp0(value_of(given, "storage.placement"), "round-robin") != 0) {
        g_strv_builder_add(setup, "locality=true");
        g_ptr_array_add(all, pf_workflow_assignment("locality=true"));
    }
    g_ptr_array_add(advice->setups, g_strv_builder_end(setup));
    g_ptr_array_add(runs, g_ptr_array_free(g_steal_pointer(&all), FALSE));
}

static GPtrArray *list_runs(pf_advice *advice, const char *const *fixed, const char *const *axes,
                            pf_error *err)
{
    g_autoptr(GPtrArray) all_axes = g_ptr_array_new_null_terminated(8, NULL, TRUE);
    for (const char *const *axis = axes; *axis; axis++)
        g_ptr_array_add(all_axes, (char *)*axis);
    for (const char *const *axis = usual_axes; *axis; axis++)
        if (!value_of(fixed, *axis) && !value_of(axes, *axis))
            g_ptr_array_add(all_axes, (char *)*axis);
    g_autoptr(GPtrArray) points = pf_points_expand((const char *const *)all_axes->pdata, 1, err);
    if (!points)
        return NULL;
    GPtrArray *runs = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (guint i = 0; i < points->len; i++)
        add_setup(advice, runs, fixed, points->pdata[i]);
    return runs;
}

static void choose(pf_advice *advice, const pf_sweep *sweep)
{
    pf_aim aims[PF_AIMS];
    for (guint aim = 0; aim < PF_AIMS; aim++)
        aims[aim] = (pf_aim){pf_aim_metrics[aim], false};
    advice->figures = pf_sweep_scores(sweep, aims, PF_AIMS);
    advice->front = pf_front(advice->figures, sweep->points->len, PF_AIMS);
    for (guint aim = 0; aim < PF_AIMS; aim++) {
        for (guint i = 0; i < advice->front->len; i++) {
            guint index = g_array_index(advice->front, guint, i);
            if (!i || advice->figures[index * PF_AIMS + aim] <
                          advice->figures[advice->best[aim] * PF_AIMS + aim])
                advice->best[aim] = index;
        }
    }
}

int pf_workflow_advise(pf_advice *out, const cJSON *scenario, const char *const *fixed,
                       const char *const *axes, pf_registry *registry, const pf_runner *runner,
                       pf_error *err)
{
    *out = (pf_advice){.setups = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev)};
    g_autoptr(GPtrArray) runs = list_runs(out, fixed, axes, err);
    if (!runs)
        return -1;
    if (!runs->len)
        return pf_fail(err, "in every set-up, storage.nodes or storage.replicas is too many for "
                            "the nodes; lower them");
    g_autoptr(pf_sweep) sweep = pf_sweep_new(&(pf_sweep_terms){.scenario = "the workflow",
                                                               .tree = scenario,
                                                               .registry = registry,
                                                               .seeds = 1,
                                                               .runner = runner});
    if (pf_sweep_run(sweep, runs, err) < 0 || pf_sweep_name_failures(sweep, err) < 0)
        return -1;
    pf_sweep_tell_notes(sweep, err);
    choose(out, sweep);
    return 0;
}

void pf_advice_clear(pf_advice *advice)
{
    g_clear_pointer(&advice->setups, g_ptr_array_unref);
    g_clear_pointer(&advice->front, g_array_unref);
    g_free(advice->figures);
}
