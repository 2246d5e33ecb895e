#include "results/queries.h"

#include "results/drivers/database.h"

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

static void keep_metric(void *metrics, const pf_cell *row)
{
    if (row[1].text)
        pf_metrics_put(metrics, row[1].text, pf_cell_number(&row[2]));
}

pf_metrics *pf_store_metrics(pf_store *store, int64_t run, pf_error *err)
{
    g_autoptr(pf_metrics) metrics = pf_metrics_new();
    const pf_row_visitor visitor = {.row = keep_metric, .context = metrics};
    if (pf_store_export(store, run, "metrics", &visitor, err) < 0)
        return NULL;
    pf_metrics_sort(metrics, store->schema);
    return g_steal_pointer(&metrics);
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

static void keep_run(void *context, const pf_cell *row)
{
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
    found->origin = found->metrics ? pf_store_origin(store, found->id, err) : NULL;
    return found->origin ? g_steal_pointer(&found) : NULL;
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
    pf_run_origin_free(run->origin);
    g_free(run);
}

/* Rows of id, seed and status, with those that are done first. */
static void keep_sibling(void *context, const pf_cell *row)
{
    pf_seeds *found = context;
    const pf_seed next = {pf_cell_integer(&row[1]), pf_cell_integer(&row[0])};
    if (pf_seeds_find(found, next.seed) >= 0)
        return;
    g_array_append_val(found->seeds, next);
    if (g_strcmp0(row[2].text, "done") == 0)
        g_ptr_array_add(found->metrics, NULL);
}

static int find_siblings(pf_store *store, const pf_stored_run *run, pf_seeds *found, pf_error *err)
{
    const char *experiment = run->origin->experiment;
    if (!g_str_equal(run->status, "done") || !pf_store_has_table(store, &pf_point_records))
        return 0;
    /* Without digests, only a sweep vouches that its seeds had the same files. */
    g_autofree char *sql = g_strdup_printf(
        "SELECT id, seed, status FROM runs WHERE id IN (%s) ORDER BY status <> 'done', id DESC",
        experiment ? "SELECT run_id FROM origins WHERE experiment = $1"
                   : "SELECT other.run_id FROM points own JOIN points other USING (sweep, point) "
                     "WHERE own.run_id = $1");
    const pf_label id = pf_number_label((double)run->id);
    return pf_store_query(store, sql,
                          (const char *const[]){experiment ? experiment : id.text, NULL},
                          &(pf_row_visitor){.row = keep_sibling, .context = found}, err);
}

pf_seeds *pf_store_seeds(pf_store *store, const pf_stored_run *run, pf_error *err)
{
    g_autoptr(pf_seeds) found = g_new(pf_seeds, 1);
    *found = (pf_seeds){g_array_new(FALSE, FALSE, sizeof(pf_seed)),
                        g_ptr_array_new_with_free_func((GDestroyNotify)pf_metrics_free)};
    g_array_append_vals(found->seeds, &(pf_seed){run->seed, run->id}, 1);
    g_ptr_array_add(found->metrics, NULL);
    if (find_siblings(store, run, found, err) < 0)
        return NULL;
    for (guint i = 0; i < found->metrics->len; i++) {
        found->metrics->pdata[i] =
            pf_store_metrics(store, g_array_index(found->seeds, pf_seed, i).run, err);
        if (!found->metrics->pdata[i])
            return NULL;
    }
    return g_steal_pointer(&found);
}

int pf_seeds_find(const pf_seeds *seeds, int64_t seed)
{
    for (guint i = 0; i < seeds->seeds->len; i++)
        if (g_array_index(seeds->seeds, pf_seed, i).seed == seed)
            return (int)i;
    return -1;
}

void pf_seeds_free(pf_seeds *seeds)
{
    g_array_unref(seeds->seeds);
    g_ptr_array_unref(seeds->metrics);
    g_free(seeds);
}

#define POINTS                                                                                     \
    "SELECT run_id, status, message, sweep, point, settings, fingerprint, seed FROM points JOIN "  \
    "runs ON id = run_id "

int pf_store_all_points(pf_store *store, const pf_row_visitor *visitor, pf_error *err)
{
    return pf_store_has_table(store, &pf_point_records)
               ? pf_store_query(store, POINTS "ORDER BY run_id", (const char *const[]){NULL},
                                visitor, err)
               : 0;
}

int pf_store_sweep_points(pf_store *store, const char *sweep, const pf_row_visitor *visitor,
                          pf_error *err)
{
    return pf_store_has_table(store, &pf_point_records)
               ? pf_store_query(
                     store,
                     POINTS "WHERE sweep = $1 ORDER BY point, seed, status <> 'done', run_id DESC",
                     (const char *const[]){sweep, NULL}, visitor, err)
               : 0;
}
