#include "transfer/sources/chooser.h"

#include "base/note.h"
#include "storage/availability.h"

#include <math.h>

static pf_selection *add_selection(pf_sources *sources, const pf_section *given,
                                   const pf_source_policy *fallback, pf_random random,
                                   pf_error *err)
{
    pf_selection *selection = g_new(pf_selection, 1);
    *selection = (pf_selection){.section = given,
                                .policy = given ? PF_VARIANT(given, pf_source_policy) : fallback,
                                .random = random};
    g_ptr_array_add(sources->selections, selection);
    if (given && (selection->policy->needs & PF_SOURCE_FORECAST) && !sources->has_broker)
        pf_fail(err, "%s: a forecast needs the broker; add \"broker\": {} to the scenario",
                given->where);
    return selection;
}

static void free_chooser(void *memory)
{
    pf_chooser *chooser = memory;
    if (chooser->selection->policy->close)
        chooser->selection->policy->close(chooser->state);
    g_array_unref(chooser->candidates);
    g_array_unref(chooser->ranks);
    g_array_unref(chooser->ranked);
    g_free(chooser);
}

pf_sources *pf_sources_new(const pf_grid *grid, pf_distances *distances, const pf_section *usual,
                           bool has_broker, pf_error *err)
{
    pf_sources *sources = g_new(pf_sources, 1);
    *sources = (pf_sources){.grid = grid,
                            .distances = distances,
                            .selections = g_ptr_array_new_with_free_func(g_free),
                            .choosers = g_ptr_array_new_with_free_func(free_chooser),
                            .has_broker = has_broker};
    add_selection(sources, usual, NULL, pf_random_stream(grid->seed, "conveyor", "ties"), err);
    return sources;
}

void pf_sources_free(pf_sources *sources)
{
    if (!sources)
        return;
    g_ptr_array_unref(sources->choosers);
    g_ptr_array_unref(sources->selections);
    pf_distances_free(sources->distances);
    g_free(sources);
}

void pf_sources_note_doubts(const pf_sources *sources, pf_misses *misses, pf_error *err)
{
    pf_distances_note_doubts(sources->distances, misses, err);
    for (guint i = 0; i < sources->selections->len; i++) {
        const pf_selection *selection = sources->selections->pdata[i];
        if (!selection->section)
            continue;
        if (!selection->was_used)
            pf_misses_add(misses, selection->section->path, PF_OCCASION(PF_ON_SOURCE_CHOICE));
        else if ((selection->policy->needs & PF_SOURCE_FORECAST) && !selection->had_forecast)
            pf_note(err, PF_NOTE_UNUSED_KEY,
                    "%s had no forecast to go by, since the broker watches none of the sources; "
                    "list them in \"rses\" and \"broker.elements\"",
                    selection->section->path);
    }
}

static pf_chooser *add_chooser(pf_sources *sources, pf_selection *selection)
{
    const pf_source_policy *policy = selection->policy;
    const void *options =
        selection->section && policy->table.options ? selection->section->variant_values : NULL;
    pf_chooser *chooser = g_new(pf_chooser, 1);
    *chooser = (pf_chooser){.sources = sources,
                            .selection = selection,
                            .state = policy->open ? policy->open(options) : (void *)options,
                            .candidates = g_array_new(FALSE, FALSE, sizeof(pf_source)),
                            .ranks = g_array_new(FALSE, FALSE, sizeof(pf_source_rank)),
                            .ranked = g_array_new(FALSE, FALSE, sizeof(pf_source))};
    g_ptr_array_add(sources->choosers, chooser);
    return chooser;
}

pf_chooser *pf_chooser_usual(const pf_grid *grid)
{
    return add_chooser(grid->sources, grid->sources->selections->pdata[0]);
}

pf_chooser *pf_chooser_new(const pf_grid *grid, const pf_section *given,
                           const pf_source_policy *fallback, pf_random random, pf_error *err)
{
    given = given && given->variant ? given : NULL;
    return given || fallback ? add_chooser(grid->sources, add_selection(grid->sources, given,
                                                                        fallback, random, err))
                             : pf_chooser_usual(grid);
}

void pf_chooser_begin(pf_chooser *chooser, const pf_reading *reading)
{
    chooser->reading = *reading;
    g_array_set_size(chooser->candidates, 0);
}

/* Each hop stores the whole file before the next begins, so their times add up. */
static void add_hop(pf_source *source, unsigned needs, const pf_pair *pair, bool is_first)
{
    if (needs & PF_SOURCE_LATENCY)
        source->latency_s = (is_first ? 0 : source->latency_s) + pf_pair_latency(pair);
    if (needs & PF_SOURCE_RATE) {
        double rate = pf_pair_equal_share(pair);
        source->rate = is_first ? rate : 1 / (1 / source->rate + 1 / rate);
    }
}

/* `pair` is that of its first hop, or NULL if that has yet to be found. */
static void gather(const pf_chooser *chooser, pf_source *source, pf_storage *from,
                   const pf_pair *pair)
{
    const pf_sources *sources = chooser->sources;
    const pf_grid *grid = sources->grid;
    unsigned needs = chooser->selection->policy->needs;
    source->is_tape = pf_rse_needs_staging(from->rse);
    source->is_on_host = source->hops == 1 && from->host == chooser->reading.destination->host;
    source->is_near = source->hops == 1 && pf_reading_is_near(&chooser->reading, from);
    source->load = needs & PF_SOURCE_LOAD ? (double)pf_manager_load_on(grid->manager, from) : NAN;
    source->forecast_rate = needs & PF_SOURCE_FORECAST && sources->forecast
                                ? sources->forecast(sources->broker, source->rse)
                                : NAN;
    chooser->selection->had_forecast |= !isnan(source->forecast_rate);
    source->latency_s = source->rate = NAN;
    for (unsigned hop = 0; needs & (PF_SOURCE_LATENCY | PF_SOURCE_RATE) && hop < source->hops;
         hop++) {
        pf_storage *to = pf_storages_at(grid->storages, source->stops[hop]);
        add_hop(source, needs, pair ? pair : pf_manager_pair(grid->manager, from, to), !hop);
        from = to;
    }
}

static pf_source *offer_at(pf_chooser *chooser, guint place, pf_storage *from, pf_id replica)
{
    const pf_reading *reading = &chooser->reading;
    const pf_sources *sources = chooser->sources;
    const pf_pair *pair = pf_manager_pair(sources->grid->manager, from, reading->destination);
    if (!pair)
        return NULL;
    pf_source source = {.rse = from->rse->id,
                        .replica = replica,
                        .stops = {reading->destination->rse->id},
                        .hops = 1,
                        .distance =
                            chooser->selection->policy->needs & PF_SOURCE_DISTANCE
                                ? pf_distance(sources->distances, from->rse->id, reading->home)
                                : NAN};
    gather(chooser, &source, from, pair);
    return &g_array_index(g_array_insert_val(chooser->candidates, place, source), pf_source, place);
}

pf_source *pf_chooser_offer(pf_chooser *chooser, pf_storage *from, pf_id replica)
{
    return offer_at(chooser, chooser->candidates->len, from, replica);
}

void pf_chooser_offer_way(pf_chooser *chooser, const pf_source *way)
{
    pf_source *source =
        &g_array_index(g_array_prepend_vals(chooser->candidates, way, 1), pf_source, 0);
    gather(chooser, source, pf_storages_at(chooser->sources->grid->storages, way->rse), NULL);
}

static int compare(const pf_source *candidates, const pf_source_rank *ranks, size_t a, size_t b)
{
    if (candidates[a].is_favoured != candidates[b].is_favoured)
        return candidates[a].is_favoured ? -1 : 1;
    for (size_t i = 0; i < G_N_ELEMENTS(ranks->keys); i++)
        if (ranks[a].keys[i] != ranks[b].keys[i])
            return ranks[a].keys[i] < ranks[b].keys[i] ? -1 : 1;
    return 0;
}

const pf_source *pf_chooser_rank(pf_chooser *chooser)
{
    const pf_source_policy *policy = chooser->selection->policy;
    const pf_reading *reading = &chooser->reading;
    const pf_source_choice choice = {.file = reading->file,
                                     .destination = reading->destination->rse->id,
                                     .bytes = reading->bytes,
                                     .blocks = reading->blocks,
                                     .now_s = *chooser->sources->grid->catalog->now_s,
                                     .candidates =
                                         (const pf_source *)(void *)chooser->candidates->data,
                                     .count = chooser->candidates->len,
                                     .random = &chooser->selection->random};
    g_array_set_size(chooser->ranked, 0);
    if (!choice.count)
        return NULL;
    pf_source_rank *ranks =
        &g_array_index(g_array_set_size(chooser->ranks, (guint)choice.count), pf_source_rank, 0);
    policy->rank(chooser->state, &choice, ranks);
    /* From the newest on, each takes its place in the ranking; among equals, a random one. */
    for (size_t i = choice.count; i-- > 0;) {
        guint better = 0, equal = 0;
        for (size_t placed = i + 1; placed < choice.count; placed++) {
            int order = compare(choice.candidates, ranks, placed, i);
            better += order < 0;
            equal += order == 0;
        }
        better += equal ? (guint)pf_random_below(choice.random, equal + 1) : 0;
        g_array_insert_vals(chooser->ranked, better, &choice.candidates[i], 1);
    }
    const pf_source *best = &g_array_index(chooser->ranked, pf_source, 0);
    chooser->selection->was_used = true;
    if (policy->on_choice && !best->is_favoured)
        policy->on_choice(chooser->state, &choice, best);
    return best;
}

pf_id pf_chooser_pick(pf_chooser *chooser, pf_id file, pf_storage *destination, pf_id home)
{
    const pf_grid *grid = chooser->sources->grid;
    pf_chooser_begin(chooser, &(pf_reading){destination, home, file,
                                            (double)pf_file_at(grid->catalog, file)->bytes, 1});
    PF_EACH_REPLICA (id, grid->catalog, file) {
        pf_storage *from = pf_storages_at(grid->storages, pf_replica_at(grid->catalog, id)->rse);
        if (pf_replica_is_readable(grid->catalog, id) && !pf_rse_is(from->rse, "restricted_read"))
            offer_at(chooser, 0, from, id);
    }
    const pf_source *best = pf_chooser_rank(chooser);
    return best ? best->replica : PF_NONE;
}
