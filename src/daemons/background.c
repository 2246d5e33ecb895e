#include "daemons/background.h"

#include <math.h>

/* A link keeps a little for us: a full one is an outage. */
#define HIGHEST_LOAD 0.9999
#define SHORTEST_INTERVAL_S 1.0

typedef struct phase {
    pf_distribution load;
} phase;

typedef struct options {
    pf_setting link;
    pf_distribution load;
    pf_sections cycle;
    double interval_s;
} options;

typedef struct source {
    const options *options;
    GPtrArray *links;
    pf_random random;
    uint64_t draws;
    pf_heap_node next;
} source;

struct pf_background {
    pf_network *network;
    source *sources;
    size_t count;
    pf_heap changes;
};

static const pf_option phase_options[] = {{PF_KEY(phase, load, PF_OPT_DISTRIBUTION),
                                           .max = HIGHEST_LOAD, .required = true,
                                           .help = "For one interval."},
                                          {0}};

static const pf_table phase_table = {
    .options = phase_options, .size = sizeof(phase), .shorthand = "load"};

static const pf_option option_rows[] = {
    {PF_KEY(options, link, PF_OPT_TEXT), .names = PF_NAMES_LINK, .required = true,
     .help = "A link, or one direction of it."},
    {PF_KEY(options, load, PF_OPT_DISTRIBUTION), .max = HIGHEST_LOAD, .fallback = "0",
     .help = "The share of its bandwidth that is taken."},
    {PF_KEY(options, cycle, PF_OPT_LIST), .table = &phase_table,
     .help = "Further loads, added one an interval, over and over: the hours of a day, say."},
    {PF_QUANTITY("interval", options, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "1h", .help = "Between draws."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    if (((const options *)section->values)->interval_s < SHORTEST_INTERVAL_S)
        pf_fail(err, "%s: this changes more than once a second; lengthen its interval",
                section->where);
}

const pf_table pf_background_table = {
    .options = option_rows, .size = sizeof(options), .check = check};

static double step(void *context, double now_s)
{
    pf_background *self = context;
    while (pf_heap_first_key(&self->changes) <= now_s) {
        source *due = PF_CONTAINER(pf_heap_first(&self->changes), source, next);
        const options *given = due->options;
        double load = pf_distribution_draw(&given->load, &due->random);
        if (given->cycle.count)
            load += pf_distribution_draw(
                &((const phase *)given->cycle.items[due->draws % given->cycle.count].values)->load,
                &due->random);
        for (guint i = 0; i < due->links->len; i++)
            pf_network_set_background(self->network, due->links->pdata[i],
                                      fmin(load, HIGHEST_LOAD));
        double next_s = (double)++due->draws * given->interval_s;
        pf_heap_set(&self->changes, &due->next,
                    given->load.law || given->cycle.count ? next_s : INFINITY,
                    (uint64_t)(due - self->sources));
    }
    return pf_heap_first_key(&self->changes);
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
        source *added = &self->sources[i];
        *added = (source){.options = given,
                          .links = g_ptr_array_new(),
                          .random = pf_random_stream(grid->seed, given->link.text, "background")};
        pf_platform_require_link(grid->platform, &given->link, added->links, err);
        for (guint j = 0; j < added->links->len; j++)
            if (!g_hash_table_add(loaded, added->links->pdata[j]))
                pf_fail(err, "%s: this link has a background already; give it one",
                        given->link.where);
        pf_heap_set(&self->changes, &added->next, 0, i);
    }
    if (configs->count)
        pf_actor_spawn(grid->engine, "background", PF_ACTOR_FOLLOWS, step, self);
    return self;
}

void pf_background_free(pf_background *background)
{
    if (!background)
        return;
    for (size_t i = 0; i < background->count; i++)
        g_ptr_array_unref(background->sources[i].links);
    g_free(background->sources);
    pf_heap_clear(&background->changes);
    g_free(background);
}
