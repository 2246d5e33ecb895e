#include "simulation/disturbances/background.h"

#include "base/options/conditions.h"
#include "catalog/rse.h"
#include "formats/tables/load_series.h"

#include <math.h>

#define HIGHEST_LOAD 0.9999
#define SHORTEST_INTERVAL_S 1.0

/* An item of "cycle", "regimes", "waves" or "changes". */
typedef struct term {
    pf_distribution load;
    double time_s, peak_s;
} term;

typedef struct options {
    pf_setting link, rse;
    pf_distribution load;
    pf_sections cycle, waves, regimes, changes;
    pf_setting series;
    double interval_s;
} options;

typedef struct source {
    const options *options;
    const char *path;
    GPtrArray *resources;
    pf_random random;
    uint64_t draws;
    double drawn; /* of "load", "cycle" and "waves" */
    size_t regime;
    double regime_load, regime_end_s;
    GArray *steps; /* of the series, or NULL */
    guint steps_taken;
    pf_heap_node next;
} source;

struct pf_background {
    pf_network *network;
    source *sources;
    size_t count;
    pf_heap changes;
};

#define LOAD(text)                                                                                 \
    {                                                                                              \
        PF_KEY(term, load, PF_OPT_DISTRIBUTION), .max = HIGHEST_LOAD, .required = true,            \
                                                 .help = (text)                                    \
    }
#define TERM_TABLE(rows)                                                                           \
    {                                                                                              \
        .options = (rows), .size = sizeof(term), .shorthand = "load"                               \
    }

static const pf_option phase_options[] = {LOAD("For one interval."), {0}};
static const pf_option wave_options[] = {LOAD("At its peak. It falls to 0 as a cosine."),
                                         {PF_QUANTITY("period", term, time_s, PF_UNIT_SECONDS),
                                          .positive = true, .fallback = "1d",
                                          .help = "Such as 1d or 7d."},
                                         {PF_QUANTITY("peak", term, peak_s, PF_UNIT_SECONDS),
                                          .fallback = "0s", .help = "When it is first highest."},
                                         {0}};
static const pf_option regime_options[] = {
    LOAD("Drawn on entering it."),
    {PF_QUANTITY("mean_stay", term, time_s, PF_UNIT_SECONDS), .positive = true, .required = true,
     .help = "Of an exponential time, after which any other follows."},
    {0}};
static const pf_option change_options[] = {
    LOAD("In place of the background's own \"load\", from then on."),
    {PF_QUANTITY("at", term, time_s, PF_UNIT_SECONDS), .required = true, .help = "When."},
    {0}};
static const pf_table phase_table = TERM_TABLE(phase_options),
                      wave_table = TERM_TABLE(wave_options),
                      regime_table = TERM_TABLE(regime_options),
                      change_table = TERM_TABLE(change_options);

static const pf_option option_rows[] = {
    {PF_KEY(options, link, PF_OPT_TEXT), .names = PF_NAMES_LINK,
     .help = "A link, or one direction of it."},
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "Or a storage element that has a read_bandwidth, a write_bandwidth or a model."},
    {PF_KEY(options, load, PF_OPT_DISTRIBUTION), .max = HIGHEST_LOAD, .fallback = "0",
     .help = "The share of its bandwidth that is taken."},
    {PF_KEY(options, cycle, PF_OPT_LIST), .table = &phase_table,
     .help = "Further loads, added one an interval, over and over: the hours of a day, say."},
    {PF_KEY(options, waves, PF_OPT_LIST), .table = &wave_table,
     .help = "Smooth cycles, all added."},
    {PF_KEY(options, regimes, PF_OPT_LIST), .table = &regime_table,
     .help = "The states of a Markov chain, whose current one is added."},
    {PF_KEY(options, changes, PF_OPT_LIST), .table = &change_table, .help = "Lasting changes."},
    {PF_KEY(options, series, PF_OPT_PATH),
     .help = "A CSV of time and load, whose latest row is added."},
    {PF_QUANTITY("interval", options, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "1h", .help = "Between draws."},
    {0}};

static const term *term_at(const pf_sections *terms, size_t index)
{
    return terms->items[index].values;
}

static void check(const pf_section *section, pf_error *err)
{
    const options *given = section->values;
    double shortest_s = given->interval_s;
    for (size_t i = 0; i < given->regimes.count; i++)
        shortest_s = fmin(shortest_s, term_at(&given->regimes, i)->time_s);
    if (shortest_s < SHORTEST_INTERVAL_S)
        pf_fail(err, "%s: this changes more than once a second; lengthen its interval or stay",
                section->where);
    if (!given->link.text == !given->rse.text)
        pf_fail(err, "%s: a background takes \"link\" or \"rse\"; give exactly one",
                section->where);
}

const pf_table pf_background_table = {
    .options = option_rows, .size = sizeof(options), .check = check};

/* The load that holds now. Brings `next_s` forward to the next change. */
static const pf_distribution *base_load(const options *given, double now_s, double *next_s)
{
    const pf_distribution *load = &given->load;
    double since_s = 0;
    for (size_t i = 0; i < given->changes.count; i++) {
        const term *change = term_at(&given->changes, i);
        if (change->time_s > now_s) {
            *next_s = fmin(*next_s, change->time_s);
        } else if (change->time_s >= since_s) {
            since_s = change->time_s;
            load = &change->load;
        }
    }
    return load;
}

static double draw_periodic(source *self, const pf_distribution *base, double now_s)
{
    const options *given = self->options;
    double load = pf_distribution_draw(base, &self->random);
    if (given->cycle.count)
        load += pf_distribution_draw(
            &term_at(&given->cycle, (self->draws - 1) % given->cycle.count)->load, &self->random);
    for (size_t i = 0; i < given->waves.count; i++) {
        const term *wave = term_at(&given->waves, i);
        load += pf_distribution_draw(&wave->load, &self->random) *
                (1 + cos(2 * G_PI * (now_s - wave->peak_s) / wave->time_s)) / 2;
    }
    return load;
}

static void change_regime(source *self, double now_s)
{
    const pf_sections *regimes = &self->options->regimes;
    if (now_s == 0 || regimes->count == 1)
        self->regime = pf_random_below(&self->random, regimes->count);
    else
        self->regime = (self->regime + 1 + pf_random_below(&self->random, regimes->count - 1)) %
                       regimes->count;
    const term *regime = term_at(regimes, self->regime);
    self->regime_load = pf_distribution_draw(&regime->load, &self->random);
    self->regime_end_s =
        now_s + fmax(-regime->time_s * log1p(-pf_random_uniform(&self->random)), 1e-3);
}

/* Sets the load, and returns when it next changes. */
static double advance(pf_network *network, source *self, double now_s)
{
    const options *given = self->options;
    double next_s = INFINITY, earlier_s = INFINITY;
    const pf_distribution *base = base_load(given, now_s, &next_s);
    bool is_tick = now_s >= (double)self->draws * given->interval_s;
    if (is_tick)
        self->draws = MAX(self->draws + 1, (uint64_t)(now_s / given->interval_s) + 1);
    if (is_tick || base != base_load(given, nextafter(now_s, 0), &earlier_s))
        self->drawn = draw_periodic(self, base, now_s);
    if (base->law || given->cycle.count || given->waves.count)
        next_s = fmin(next_s, (double)self->draws * given->interval_s);
    if (now_s >= self->regime_end_s)
        change_regime(self, now_s);
    const pf_load_step *steps = self->steps ? &g_array_index(self->steps, pf_load_step, 0) : NULL;
    while (steps && self->steps_taken < self->steps->len &&
           steps[self->steps_taken].time_s <= now_s)
        self->steps_taken++;
    if (steps && self->steps_taken < self->steps->len)
        next_s = fmin(next_s, steps[self->steps_taken].time_s);
    double load = self->drawn + self->regime_load +
                  (steps && self->steps_taken ? steps[self->steps_taken - 1].load : 0);
    for (guint i = 0; i < self->resources->len; i++)
        pf_network_set_background(network, self->resources->pdata[i], fmin(load, HIGHEST_LOAD));
    return fmin(next_s, self->regime_end_s);
}

static double step(void *context, double now_s)
{
    pf_background *self = context;
    while (pf_heap_first_key(&self->changes) <= now_s) {
        source *due = PF_CONTAINER(pf_heap_first(&self->changes), source, next);
        pf_heap_set(&self->changes, &due->next, advance(self->network, due, now_s),
                    (uint64_t)(due - self->sources));
    }
    return pf_heap_first_key(&self->changes);
}

static void find_resources(const pf_grid *grid, const options *given, GPtrArray *resources,
                           pf_error *err)
{
    if (given->link.text) {
        pf_platform_require_link(grid->platform, &given->link, resources, err);
        return;
    }
    const pf_storage *storage = pf_storages_find(grid->storages, given->rse.text);
    g_ptr_array_add(resources, storage->ports[PF_READ]);
    g_ptr_array_add(resources, storage->ports[PF_WRITE]);
    if (!storage->learned.predictor && isinf(storage->ports[PF_READ]->capacity) &&
        isinf(storage->ports[PF_WRITE]->capacity))
        pf_fail(
            err,
            "%s: \"%s\" has no bandwidth of its own to take a share of; give it a read_bandwidth",
            given->rse.where, given->rse.text);
}

pf_background *pf_background_start(const pf_grid *grid, const pf_sections *configs, pf_error *err)
{
    pf_background *self = g_new(pf_background, 1);
    *self = (pf_background){.network = grid->network,
                            .sources = g_new(source, configs->count),
                            .count = configs->count};
    g_autoptr(GHashTable) loaded = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < configs->count; i++) {
        const options *given = configs->items[i].values;
        const pf_setting *target = given->link.text ? &given->link : &given->rse;
        source *added = &self->sources[i];
        *added = (source){
            .options = given,
            .path = configs->items[i].path,
            .resources = g_ptr_array_new(),
            .random = pf_random_stream(grid->seed, target->text,
                                       given->link.text ? "background" : "storage background"),
            .regime_end_s = given->regimes.count ? 0 : INFINITY,
            .steps = given->series.text ? pf_load_series_read(given->series.text, err) : NULL};
        find_resources(grid, given, added->resources, err);
        for (guint j = 0; j < added->resources->len; j++)
            if (!g_hash_table_add(loaded, added->resources->pdata[j]))
                pf_fail(err, "%s: this has a background already; give it one", target->where);
        pf_heap_set(&self->changes, &added->next, 0, i);
    }
    if (configs->count)
        pf_actor_spawn(grid->engine, "background", PF_ACTOR_FOLLOWS, step, self);
    return self;
}

void pf_background_report(const pf_background *background, const pf_services *services,
                          pf_error *err)
{
    const pf_grid *grid = services->grid;
    pf_unused unused = {0};
    for (size_t i = 0; i < background->count; i++) {
        const source *own = &background->sources[i];
        const char *rse = own->options->rse.text;
        /* The broker sees the load, and may have kept transfers away for that reason. */
        bool is_used =
            rse && pf_broker_watches(services->broker, pf_catalog_find_rse(grid->catalog, rse)->id);
        for (guint j = 0; j < own->resources->len; j++)
            is_used = is_used || ((const pf_resource *)own->resources->pdata[j])->paths->len;
        for (size_t j = 0; is_used && j < own->options->changes.count; j++)
            if (term_at(&own->options->changes, j)->time_s > pf_engine_now(grid->engine))
                pf_unused_add(&unused, "the run ended first", "%s",
                              own->options->changes.items[j].path);
        if (!is_used)
            pf_unused_add(&unused, "no route in use passes what it loads", "%s (%s)", own->path,
                          rse ? rse : own->options->link.text);
    }
    pf_unused_note(&unused, err);
}

void pf_background_free(pf_background *background)
{
    if (!background)
        return;
    for (size_t i = 0; i < background->count; i++) {
        g_ptr_array_unref(background->sources[i].resources);
        g_clear_pointer(&background->sources[i].steps, g_array_unref);
    }
    g_free(background->sources);
    pf_heap_clear(&background->changes);
    g_free(background);
}
