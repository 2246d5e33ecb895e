/* Has every component sampled at regular times, and samples the links and storage elements. */
#include "base/note.h"
#include "formats/logs/trace.h"
#include "simulation/components.h"
#include "simulation/figures.h"
#include "transfer/grid.h"

#include <math.h>

extern const pf_component pf_transfer_component;

/* Enough for a chart. A run that outlasts them goes on with twice the interval. */
enum { AUTOMATIC_SAMPLES = 500 };
/* An interval that the user gives holds for this many. */
enum { MOST_SAMPLES = 1000000 };
/* A run of unknown length is taken to last at least this long. */
#define SHORTEST_RUN_S 1.0

/* Where the network model cannot say what limits a flow, a link this busy is taken to. */
#define NEARLY_FULL 0.9

typedef struct storage_mark {
    double moved[2];
    int64_t used_bytes;
    double deleted_bytes;
    int64_t hits;
    int64_t misses;
} storage_mark;

typedef struct pf_series {
    const pf_grid *grid;
    const pf_assembly *assembly;
    double interval_s;
    double given_s; /* the user's interval, or NAN */
    int64_t index;  /* the next sample is at index * interval_s */
    int64_t most_samples;
    double last_s;
    GArray *link_marks;    /* double: bytes moved at the last sample */
    GArray *storage_marks; /* by element id */
} pf_series;

static void sample_links(pf_series *series, double now_s)
{
    const GPtrArray *links = pf_platform_links(series->grid->platform);
    g_array_set_size(series->link_marks, links->len);
    for (size_t i = 0; i < links->len; i++) {
        pf_resource *link = links->pdata[i];
        double *mark = &g_array_index(series->link_marks, double, i);
        /* Totals are rounded, not steps, so that the steps add up to the total. */
        const pf_link_sample row = {link->name,
                                    series->last_s,
                                    now_s,
                                    round(link->moved_bytes) - *mark,
                                    link->blocks ? 0 : link->capacity,
                                    link->flows};
        *mark += row.bytes;
        if (!pf_network_knows_limiters(series->grid->network) &&
            row.bytes >= NEARLY_FULL * link->capacity * (now_s - series->last_s)) {
            pf_holdup_set(&link->crowding, MAX(link->flows, 1), series->last_s);
            pf_holdup_set(&link->crowding, 0, now_s);
        }
        if (row.bytes > 0 || row.flows)
            pf_recorder_add(series->grid->recorder, &pf_link_samples, &row);
    }
}

static void sample_storages(pf_series *series, double now_s)
{
    const pf_grid *grid = series->grid;
    g_array_set_size(series->storage_marks, grid->catalog->rses->len);
    for (pf_id id = 1; id <= pf_rse_count(grid->catalog); id++) {
        pf_storage *storage = pf_storages_at(grid->storages, id);
        if (storage->type->sample)
            storage->type->sample(storage, series->last_s, now_s);
        storage_mark *mark = &g_array_index(series->storage_marks, storage_mark, id);
        const storage_mark now = {{round(storage->ports[PF_READ]->moved_bytes),
                                   round(storage->ports[PF_WRITE]->moved_bytes)},
                                  storage->rse->used_bytes,
                                  storage->rse->deleted_bytes,
                                  storage->rse->hits,
                                  storage->rse->misses};
        const pf_storage_sample row = {.rse = storage->rse->name,
                                       .start_s = series->last_s,
                                       .end_s = now_s,
                                       .used_bytes = now.used_bytes,
                                       .read_bytes = now.moved[PF_READ] - mark->moved[PF_READ],
                                       .written_bytes = now.moved[PF_WRITE] - mark->moved[PF_WRITE],
                                       .reading = storage->ports[PF_READ]->flows,
                                       .writing = storage->ports[PF_WRITE]->flows,
                                       .queued = pf_manager_queued_for(grid->manager, storage),
                                       .backlog = storage->rse->open_requests,
                                       .deleted_bytes = now.deleted_bytes - mark->deleted_bytes,
                                       .hits = now.hits - mark->hits,
                                       .misses = now.misses - mark->misses};
        if (series->last_s == 0 || now.used_bytes != mark->used_bytes || row.read_bytes > 0 ||
            row.written_bytes > 0 || row.reading || row.writing || row.queued || row.backlog ||
            row.hits || row.misses)
            pf_recorder_add(grid->recorder, &pf_storage_samples, &row);
        *mark = now;
    }
}

static void sample(pf_series *series, double now_s)
{
    pf_network_account(series->grid->network);
    if (now_s > series->last_s) {
        sample_links(series, now_s);
        sample_storages(series, now_s);
        pf_components_sample(series->assembly, series->last_s, now_s);
    }
    series->last_s = now_s;
}

static double step(void *context, double now_s)
{
    pf_series *series = context;
    sample(series, now_s);
    if (series->index == series->most_samples) {
        /* After a million, fewer at each step, so that a long run takes only half as many again. */
        int factor = series->most_samples > AUTOMATIC_SAMPLES ? 4 : 2;
        series->index /= factor;
        series->interval_s *= factor;
        series->most_samples = MAX(series->most_samples / 2, AUTOMATIC_SAMPLES);
    }
    return (double)++series->index * series->interval_s;
}

static double round_interval(double horizon_s)
{
    static const double steps[] = {1, 10, 60, 300, 900, 1800, 3600, 3 * 3600, 6 * 3600, 86400};
    size_t i = 0;
    while (isfinite(horizon_s) && i + 1 < G_N_ELEMENTS(steps) &&
           steps[i] * AUTOMATIC_SAMPLES < horizon_s)
        i++;
    return steps[i];
}

/* About how long the run will be; infinite if that is unknown. */
static double horizon(const pf_assembly *assembly)
{
    double traced_s = 0;
    for (size_t i = 0; i < assembly->traces->len; i++) {
        const pf_trace *trace = assembly->traces->pdata[i];
        if (trace)
            traced_s =
                fmax(traced_s, pf_timestamp_seconds_between(trace->first_issue, trace->last_issue));
    }
    return isinf(assembly->duration_s) && traced_s > 0 ? traced_s : assembly->duration_s;
}

static void *open_series(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_section *results = config;
    double horizon_s = horizon(assembly);
    double interval_s = ((const pf_results_config *)results->values)->interval_s;
    double length_s = isfinite(horizon_s) ? horizon_s : SHORTEST_RUN_S;
    if (length_s / interval_s > MOST_SAMPLES) {
        pf_fail(err, "%s: an interval of %s gives over a million samples in %s; give at least %s%s",
                results->where, pf_quantity_label(interval_s, PF_UNIT_SECONDS).text,
                pf_quantity_label(length_s, PF_UNIT_SECONDS).text,
                pf_quantity_label(length_s / MOST_SAMPLES, PF_UNIT_SECONDS).text,
                isfinite(horizon_s) ? "" : ", or a shorter \"duration\"");
        return NULL;
    }
    pf_series *series = g_new(pf_series, 1);
    *series = (pf_series){.grid = pf_opened(assembly, &pf_transfer_component),
                          .assembly = assembly,
                          .interval_s = isnan(interval_s) ? round_interval(horizon_s) : interval_s,
                          .most_samples = isnan(interval_s) ? AUTOMATIC_SAMPLES : MOST_SAMPLES,
                          .given_s = interval_s,
                          .link_marks = g_array_new(FALSE, TRUE, sizeof(double)),
                          .storage_marks = g_array_new(FALSE, TRUE, sizeof(storage_mark))};
    pf_actor_go_late(
        pf_actor_spawn(series->grid->engine, "time series", PF_ACTOR_FOLLOWS, step, series));
    return series;
}

static void close_series(void *state)
{
    pf_series *series = state;
    g_array_unref(series->link_marks);
    g_array_unref(series->storage_marks);
    g_free(series);
}

static void report_storages(const pf_catalog *catalog, pf_metrics *metrics)
{
    double hits = 0;
    double reads = 0;
    double unserved = 0;
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++) {
        const pf_rse *rse = pf_rse_at(catalog, id);
        if (id <= catalog->listed_rses || rse->used_bytes)
            pf_metrics_set_for(metrics, &pf_series_metrics.storage_used_bytes, rse->name,
                               (double)rse->used_bytes);
        hits += (double)rse->hits;
        reads += (double)(rse->hits + rse->misses);
        unserved += (double)rse->unserved;
    }
    pf_metrics_set(metrics, &pf_download_metrics.hit_rate, hits / reads);
    pf_metrics_set(metrics, &pf_download_metrics.unserved, reads + unserved > 0 ? unserved : NAN);
}

static void report(void *state, pf_ending *ending, pf_error *err)
{
    pf_series *series = state;
    pf_metrics *metrics = ending->metrics;
    const pf_grid *grid = series->grid;
    if (series->interval_s > series->given_s &&
        pf_engine_now(grid->engine) > MOST_SAMPLES * series->given_s)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "results.interval held only for the first million samples, or %s; later ones are "
                "further apart",
                pf_quantity_label(MOST_SAMPLES * series->given_s, PF_UNIT_SECONDS).text);
    sample(series, pf_engine_now(grid->engine));
    const GPtrArray *links = pf_platform_links(grid->platform);
    for (size_t i = 0; i < links->len; i++) {
        const pf_resource *link = links->pdata[i];
        if (link->moved_bytes > 0)
            pf_metrics_set_for(metrics, &pf_series_metrics.links_bytes, link->name,
                               round(link->moved_bytes));
    }
    report_storages(grid->catalog, metrics);
}

static const pf_option keys[] = {{.key = "results",
                                  .type = PF_OPT_SECTION,
                                  .table = &pf_results_table,
                                  .fallback = "{}",
                                  .help = "What to store."},
                                 {0}};

const pf_component pf_series_component = {
    PF_KEYS(pf_section, keys),
    PF_METRICS(&pf_download_metrics.group, &pf_series_metrics.group),
    PF_TABLES(&pf_link_samples, &pf_storage_samples),
    .opens_after_faults = true,
    .open = open_series,
    .report = report,
    .close = close_series};
