#include "study/sweep/sweep_table.h"

#include <string.h>

static char *runs_text(const pf_point *point)
{
    guint failed = point->metrics->len - pf_point_done(point);
    return failed ? g_strdup_printf("%u failed", failed)
                  : g_strdup_printf("%" G_GINT64_FORMAT,
                                    ((const pf_trial *)point->trials->pdata[0])->run);
}

GPtrArray *pf_sweep_cells(const pf_sweep *sweep, const GArray *order, const char *const *figures,
                          guint *columns)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    guint keys = g_strv_length(pf_point_at(sweep, 0)->settings);
    for (char **setting = pf_point_at(sweep, 0)->settings; *setting; setting++)
        g_ptr_array_add(cells, g_strndup(*setting, strcspn(*setting, "=")));
    for (const char *const *figure = figures; *figure; figure++)
        g_ptr_array_add(cells, g_strdup(*figure));
    g_ptr_array_add(cells, g_strdup("first run"));
    *columns = cells->len;
    for (guint i = 0; i < (order ? order->len : sweep->points->len); i++) {
        const pf_point *point = pf_point_at(sweep, order ? g_array_index(order, guint, i) : i);
        for (guint key = 0; key < keys; key++)
            g_ptr_array_add(cells, g_strdup(key < g_strv_length(point->settings)
                                                ? strchr(point->settings[key], '=') + 1
                                                : ""));
        for (const char *const *figure = figures; *figure; figure++)
            g_ptr_array_add(cells, pf_figure_cell(*figure, point->metrics, sweep->terms.seeds));
        g_ptr_array_add(cells, runs_text(point));
    }
    return cells;
}

char *pf_sweep_footer(const pf_sweep *sweep)
{
    guint least = G_MAXUINT, most = 0;
    for (guint i = 0; i < sweep->points->len; i++) {
        least = MIN(least, pf_point_done(pf_point_at(sweep, i)));
        most = MAX(most, pf_point_done(pf_point_at(sweep, i)));
    }
    guint seeds = sweep->terms.seeds;
    if (seeds < 2 || !most)
        return NULL;
    if (least == seeds)
        return g_strdup_printf("Each figure is the mean of %u seeds, ± its 95%% interval.", seeds);
    g_autofree char *count =
        least == most ? g_strdup_printf("%u", most) : g_strdup_printf("%u to %u", least, most);
    return g_strdup_printf("Each figure is the mean of the runs that finished: %s of %u. Two or "
                           "more give a 95%% interval.",
                           count, seeds);
}

static void add_interval(cJSON *metrics, const char *figure, const pf_point *point)
{
    const pf_interval interval = pf_figure_interval(figure, point->metrics);
    if (!interval.count)
        return;
    cJSON *item = cJSON_AddObjectToObject(metrics, figure);
    cJSON_AddNumberToObject(item, "mean", interval.mean);
    cJSON_AddNumberToObject(item, "low", interval.mean - interval.reach);
    cJSON_AddNumberToObject(item, "high", interval.mean + interval.reach);
    cJSON_AddNumberToObject(item, "seeds", (double)interval.count);
}

cJSON *pf_point_as_json(const pf_point *point, const char *const *figures)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON_AddRawToObject(tree, "set", ((const pf_trial *)point->trials->pdata[0])->point.settings);
    cJSON *runs = cJSON_AddArrayToObject(tree, "runs");
    cJSON *failed = cJSON_AddArrayToObject(tree, "failed");
    for (guint i = 0; i < point->trials->len; i++) {
        const pf_trial *trial = point->trials->pdata[i];
        if (point->metrics->pdata[i]) {
            cJSON_AddItemToArray(runs, cJSON_CreateNumber((double)trial->run));
            continue;
        }
        cJSON *failure = cJSON_CreateObject();
        g_autofree char *message = g_utf8_make_valid(trial->failure ? trial->failure : "", -1);
        cJSON_AddNumberToObject(failure, "seed", (double)trial->seed);
        cJSON_AddStringToObject(failure, "message", message);
        cJSON_AddItemToArray(failed, failure);
    }
    cJSON *metrics = cJSON_AddObjectToObject(tree, "metrics");
    g_autoptr(GPtrArray) names = pf_metric_names_of(point->metrics, true);
    for (guint i = 0; i < names->len; i++)
        add_interval(metrics, names->pdata[i], point);
    for (; *figures; figures++)
        if (!cJSON_GetObjectItemCaseSensitive(metrics, *figures))
            add_interval(metrics, *figures, point);
    return tree;
}
