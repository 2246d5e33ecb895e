#include "results/queries.h"

#include "results/database.h"

#include <math.h>
#include <string.h>

int64_t pf_cell_integer(const pf_cell *cell)
{
    return cell->text ? g_ascii_strtoll(cell->text, NULL, 10) : 0;
}

double pf_cell_number(const pf_cell *cell)
{
    return cell->text ? g_ascii_strtod(cell->text, NULL) : NAN;
}

const pf_cell *pf_cell_named(const pf_cell *row, const char *column)
{
    while (strcmp(row->column, column) != 0)
        row++;
    return row;
}

static void keep_metric(void *metrics, const pf_cell *row, size_t count)
{
    (void)count;
    if (row[1].text && pf_metric_info_of(row[1].text))
        pf_metrics_set(metrics, row[1].text, pf_cell_number(&row[2]));
}

pf_metrics *pf_store_metrics(pf_store *store, int64_t run, pf_error *err)
{
    g_autoptr(pf_metrics) metrics = pf_metrics_new();
    const pf_row_visitor visitor = {.row = keep_metric, .context = metrics};
    return pf_store_export(store, run, "metrics", &visitor, err) < 0 ? NULL
                                                                     : g_steal_pointer(&metrics);
}

static cJSON *scenario_in(const pf_cell *cell)
{
    cJSON *tree = cJSON_Parse(cell->text);
    return tree ? tree : cJSON_CreateObject();
}

static char *text_in(const pf_cell *row, const char *column)
{
    const char *text = pf_cell_named(row, column)->text;
    return g_utf8_make_valid(text ? text : "", -1);
}

static void keep_run(void *context, const pf_cell *row, size_t count)
{
    (void)count;
    pf_stored_run *run = context;
    run->name = text_in(row, "name");
    run->status = text_in(row, "status");
    run->version = text_in(row, "petaflow_version");
    run->message = g_strdup(pf_cell_named(row, "message")->text);
    run->seed = pf_cell_integer(pf_cell_named(row, "seed"));
    run->scenario = scenario_in(pf_cell_named(row, "scenario"));
}

pf_stored_run *pf_stored_run_read(pf_store *store, const char *run, pf_error *err)
{
    g_autoptr(pf_stored_run) found = g_new0(pf_stored_run, 1);
    const pf_row_visitor visitor = {.row = keep_run, .context = found};
    if (pf_store_find_run(store, run, &found->id, err) < 0 ||
        pf_store_export(store, found->id, "runs", &visitor, err) < 0)
        return NULL;
    found->metrics = pf_store_metrics(store, found->id, err);
    return found->metrics ? g_steal_pointer(&found) : NULL;
}

void pf_stored_run_free(pf_stored_run *run)
{
    if (!run)
        return;
    g_free(run->name);
    g_free(run->status);
    g_free(run->message);
    g_free(run->version);
    cJSON_Delete(run->scenario);
    pf_metrics_free(run->metrics);
    g_free(run);
}

typedef struct siblings {
    cJSON *scenario; /* without its seed */
    GArray *ids;
    GArray *seeds;
} siblings;

static void keep_sibling(void *context, const pf_cell *row, size_t count)
{
    (void)count;
    siblings *found = context;
    int64_t id = pf_cell_integer(&row[0]), seed = pf_cell_integer(&row[1]);
    for (guint i = 0; i < found->seeds->len; i++)
        if (g_array_index(found->seeds, int64_t, i) == seed)
            return;
    cJSON *scenario = scenario_in(&row[2]);
    cJSON_DeleteItemFromObjectCaseSensitive(scenario, "seed");
    if (cJSON_Compare(scenario, found->scenario, true)) {
        g_array_append_val(found->ids, id);
        g_array_append_val(found->seeds, seed);
    }
    cJSON_Delete(scenario);
}

GPtrArray *pf_store_other_seeds(pf_store *store, const pf_stored_run *run, pf_error *err)
{
    g_autoptr(GArray) ids = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(int64_t)), run->id);
    g_autoptr(GArray) seeds =
        g_array_append_val(g_array_new(FALSE, FALSE, sizeof(int64_t)), run->seed);
    siblings found = {cJSON_Duplicate(run->scenario, true), ids, seeds};
    cJSON_DeleteItemFromObjectCaseSensitive(found.scenario, "seed");
    int status = pf_store_select(store,
                                 "SELECT id, seed, scenario FROM runs WHERE status = 'done' AND "
                                 "name = $1 AND petaflow_version = $2 ORDER BY id DESC",
                                 (const char *const[]){run->name, run->version, NULL},
                                 &(pf_row_visitor){.row = keep_sibling, .context = &found}, err);
    cJSON_Delete(found.scenario);
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)pf_metrics_free);
    for (guint i = 0; status == 0 && i < ids->len; i++) {
        g_ptr_array_add(all, pf_store_metrics(store, g_array_index(ids, int64_t, i), err));
        status = all->pdata[i] ? 0 : -1;
    }
    return status < 0 ? NULL : g_steal_pointer(&all);
}

#define POINTS                                                                                     \
    "SELECT run_id, status, message, sweep, point, settings, fingerprint, seed FROM points JOIN "  \
    "runs ON id = run_id "

int pf_store_all_points(pf_store *store, const pf_row_visitor *visitor, pf_error *err)
{
    return pf_store_has_table(store, &pf_point_records)
               ? pf_store_select(store, POINTS "ORDER BY run_id", (const char *const[]){NULL},
                                 visitor, err)
               : 0;
}

int pf_store_sweep_points(pf_store *store, const char *sweep, const pf_row_visitor *visitor,
                          pf_error *err)
{
    return pf_store_has_table(store, &pf_point_records)
               ? pf_store_select(
                     store,
                     POINTS "WHERE sweep = $1 ORDER BY point, seed, status <> 'done', run_id DESC",
                     (const char *const[]){sweep, NULL}, visitor, err)
               : 0;
}
