/* Three delays and a few executions: many values fit about equally well, and the very best carries
 * over badly. So the fit is their mean, each weighed by its likelihood under Laplace errors. */
#include "study/calibrate/workflow_fit.h"

#include "compute/workflow/cluster.h"
#include "formats/draft.h"

#include <math.h>

enum { DELAY, GAP, PER_BYTE, PARAMETERS };
enum { LEVELS = 9, POINTS = LEVELS * LEVELS * LEVELS, ROUNDS = 3 };
/* Of the logarithm of a makespan. */
#define LEAST_NOISE 0.02

pf_execution *pf_execution_read(const char *path, double size_unit, pf_error *err)
{
    pf_execution *execution = g_new0(pf_execution, 1);
    execution->path = g_strdup(path);
    execution->graph =
        pf_graph_read(path, (pf_graph_reading){size_unit, &execution->makespan_s}, err);
    if (execution->graph && !(execution->makespan_s > 0 && execution->graph->machines->len))
        pf_fail(err,
                "%s: has no measured makespan, or no machines with cores; add makespanInSeconds "
                "and machines, or leave it out",
                path);
    else if (execution->graph)
        execution->cores = pf_workflow_cores(execution->graph, 0, 0, err);
    if (!execution->cores)
        pf_execution_free(g_steal_pointer(&execution));
    return execution;
}

void pf_execution_free(void *execution)
{
    pf_execution *own = execution;
    pf_graph_free(own->graph);
    g_clear_pointer(&own->cores, g_array_unref);
    g_free(own->path);
    g_free(own);
}

/* With no storage, so the nodes need no hosts and the grid only a clock. */
static double makespan_under(const pf_execution *execution, const pf_delays *delays)
{
    const pf_grid grid = {.engine = pf_engine_new()};
    pf_compute *compute = pf_compute_new(&grid);
    g_autofree pf_site_config *nodes = g_new(pf_site_config, execution->cores->len);
    for (guint i = 0; i < execution->cores->len; i++) {
        nodes[i] =
            (pf_site_config){.slots = g_array_index(execution->cores, uint32_t, i), .speed = 1};
        pf_compute_add(compute, &nodes[i], NULL, NULL);
    }
    const pf_job_terms terms = {.sites = compute->sites, .rate = INFINITY};
    pf_dispatcher *dispatcher = pf_dispatcher_new(
        compute, &(pf_dispatch_terms){.scheduler = &pf_most_free_scheduler, .delays = *delays});
    pf_tasks_submit(dispatcher, execution->graph, &terms, 0, false);
    pf_engine_run(grid.engine, INFINITY);
    double makespan_s = pf_engine_now(grid.engine);
    pf_dispatcher_free(dispatcher);
    pf_compute_free(compute);
    pf_engine_free(grid.engine);
    return makespan_s;
}

static pf_delays delays_of(const double *values)
{
    return (pf_delays){values[DELAY], values[GAP],
                       values[PER_BYTE] > 0 ? 1 / values[PER_BYTE] : INFINITY};
}

/* Of the logarithms. */
static double mean_error(const GPtrArray *executions, const double *values, bool is_signed)
{
    pf_delays delays = delays_of(values);
    double sum = 0;
    for (guint i = 0; i < executions->len; i++) {
        const pf_execution *execution = executions->pdata[i];
        double error = log(fmax(makespan_under(execution, &delays), 1e-9) / execution->makespan_s);
        sum += is_signed ? error : fabs(error);
    }
    return sum / executions->len;
}

/* The value at which this one alone accounts for the makespans; 0 if none is needed or would do. */
static double value_alone(const GPtrArray *executions, int parameter)
{
    double values[PARAMETERS] = {0};
    if (mean_error(executions, values, true) >= 0)
        return 0;
    double low = -20, high = 8; /* powers of ten */
    for (int i = 0; i < 12; i++) {
        double middle = (low + high) / 2;
        values[parameter] = pow(10, middle);
        *(mean_error(executions, values, true) < 0 ? &low : &high) = middle;
    }
    return high < 8 ? pow(10, high) : 0;
}

/* Sets `mean`, and narrows the ranges to where the weight lies. */
static void weigh_grid(const GPtrArray *executions, double *low, double *high, double *mean)
{
    double points[POINTS][PARAMETERS], errors[POINTS], least = INFINITY;
    for (int i = 0; i < POINTS; i++) {
        for (int p = 0, rest = i; p < PARAMETERS; p++, rest /= LEVELS)
            points[i][p] = low[p] + (high[p] - low[p]) * (rest % LEVELS) / (LEVELS - 1);
        errors[i] = mean_error(executions, points[i], false);
        least = fmin(least, errors[i]);
    }
    double noise = fmax(least, LEAST_NOISE);
    for (int p = 0; p < PARAMETERS; p++) {
        double weights = 0, sum = 0, squares = 0;
        for (int i = 0; i < POINTS; i++) {
            double weight = exp((least - errors[i]) * executions->len / noise);
            weights += weight;
            sum += weight * points[i][p];
            squares += weight * points[i][p] * points[i][p];
        }
        mean[p] = sum / weights;
        double reach = fmax(2.5 * sqrt(fmax(squares / weights - mean[p] * mean[p], 0)),
                            (high[p] - low[p]) / (LEVELS - 1));
        low[p] = fmax(mean[p] - reach, 0);
        high[p] = mean[p] + reach;
    }
}

static pf_delays fit(const GPtrArray *executions)
{
    double low[PARAMETERS] = {0}, high[PARAMETERS], mean[PARAMETERS];
    for (int p = 0; p < PARAMETERS; p++)
        high[p] = 1.25 * value_alone(executions, p);
    for (int round = 0; round < ROUNDS; round++)
        weigh_grid(executions, low, high, mean);
    return delays_of(mean);
}

cJSON *pf_calibration_new(void)
{
    cJSON *calibration = cJSON_CreateObject();
    cJSON_AddNumberToObject(calibration, PF_CALIBRATION_KEY, PF_CALIBRATION_VERSION);
    return calibration;
}

typedef enum breadth { SAME_SYSTEM, SAME_APPLICATION, ANY, BREADTHS } breadth;

static GPtrArray *group_of(const GPtrArray *executions, const pf_graph *like, breadth how)
{
    GPtrArray *group = g_ptr_array_new();
    for (guint i = 0; i < executions->len; i++) {
        const pf_graph *graph = ((const pf_execution *)executions->pdata[i])->graph;
        if (how == ANY || (g_str_equal(graph->application, like->application) &&
                           (how == SAME_APPLICATION || g_str_equal(graph->system, like->system))))
            g_ptr_array_add(group, executions->pdata[i]);
    }
    return group;
}

static void add_fit(cJSON *calibration, const GPtrArray *group, breadth how, GHashTable *known)
{
    const pf_graph *first = ((const pf_execution *)group->pdata[0])->graph;
    /* Groups nest, so their first member and size tell them apart. */
    char *key = g_strdup_printf("%p %u", group->pdata[0], group->len);
    const pf_delays *earlier = g_hash_table_lookup(known, key);
    pf_delays delays = earlier ? *earlier : fit(group);
    g_hash_table_insert(known, key, g_memdup2(&delays, sizeof delays));
    cJSON *entry = pf_draft_item(calibration, "fitted_delays");
    if (how != ANY)
        cJSON_AddStringToObject(entry, "application", first->application);
    if (how == SAME_SYSTEM)
        cJSON_AddStringToObject(entry, "system", first->system);
    cJSON_AddNumberToObject(entry, "executions", group->len);
    cJSON_AddItemToObject(entry, "task_delay",
                          pf_draft_quantity(delays.task_delay_s, PF_UNIT_SECONDS, 4));
    cJSON_AddItemToObject(entry, "dispatch_gap",
                          pf_draft_quantity(delays.dispatch_gap_s, PF_UNIT_SECONDS, 4));
    cJSON_AddItemToObject(entry, "staging_rate",
                          delays.staging_rate > 1e15
                              ? cJSON_CreateString("unlimited")
                              : pf_draft_quantity(delays.staging_rate, PF_UNIT_RATE, 4));
}

void pf_calibration_fit(cJSON *calibration, const GPtrArray *executions, const pf_graph *only_for)
{
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (breadth how = SAME_SYSTEM; how < BREADTHS; how++) {
        for (guint i = 0; i < executions->len; i++) {
            const pf_graph *graph =
                only_for ? only_for : ((const pf_execution *)executions->pdata[i])->graph;
            g_autoptr(GPtrArray) group = group_of(executions, graph, how);
            if (!group->len || group->pdata[0] != executions->pdata[i] ||
                (how == SAME_SYSTEM && !*graph->system))
                continue;
            add_fit(calibration, group, how, known);
            if (only_for)
                return;
        }
    }
}
