#include "transfer/sources/distances.h"

#include "base/note.h"
#include "catalog/expression.h"

typedef struct config {
    pf_setting source;
    pf_setting destination;
    double distance;
    bool both_ways;
} config;

struct pf_distances {
    pf_catalog *catalog;
    const pf_sections *entries;
    float usual;
    float **to;    /* by destination and source; NULL until one is asked for */
    bool *is_used; /* by entry */
    bool was_asked;
};

static const pf_option option_rows[] = {
    {PF_KEY(config, source, PF_OPT_TEXT), .names = PF_NAMES_RSES, .required = true,
     .help = "An RSE expression for the elements that are read."},
    {PF_KEY(config, destination, PF_OPT_TEXT), .names = PF_NAMES_RSES, .required = true,
     .help = "An RSE expression for the elements that are written."},
    {PF_KEY(config, distance, PF_OPT_QUANTITY), .unlimited = true, .max = 1e6, .required = true,
     .help = "\"unlimited\" forbids direct transfers."},
    {PF_KEY(config, both_ways, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether it holds from destination to source too."},
    {0}};

const pf_table pf_distance_table = {.options = option_rows, .size = sizeof(config)};

pf_distances *pf_distances_new(pf_catalog *catalog, const pf_sections *entries, double usual)
{
    pf_distances *distances = g_new(pf_distances, 1);
    *distances = (pf_distances){.catalog = catalog,
                                .entries = entries,
                                .usual = (float)usual,
                                .to = g_new0(float *, catalog->listed_rses + 1),
                                .is_used = g_new0(bool, entries->count)};
    return distances;
}

void pf_distances_free(pf_distances *distances)
{
    for (pf_id id = 1; id <= distances->catalog->listed_rses; id++)
        g_free(distances->to[id]);
    g_free(distances->to);
    g_free(distances->is_used);
    g_free(distances);
}

static float *list_distances(const pf_distances *self, pf_id destination)
{
    pf_catalog *catalog = self->catalog;
    float *distances = g_new(float, catalog->listed_rses + 1);
    for (pf_id id = 0; id <= catalog->listed_rses; id++)
        distances[id] = self->usual;
    g_autofree bool *is_set = g_new0(bool, catalog->listed_rses + 1);
    for (size_t i = self->entries->count; i-- > 0;) {
        const config *entry = self->entries->items[i].values;
        const bool *from = pf_expression_resolve(catalog, entry->source.text)->contains;
        const bool *to = pf_expression_resolve(catalog, entry->destination.text)->contains;
        for (pf_id id = 1; id <= catalog->listed_rses; id++) {
            if (is_set[id] || !((from[id] && to[destination]) ||
                                (entry->both_ways && to[id] && from[destination])))
                continue;
            is_set[id] = true;
            distances[id] = (float)entry->distance;
            self->is_used[i] |= id != destination;
        }
    }
    return distances;
}

double pf_distance(pf_distances *distances, pf_id source, pf_id destination)
{
    if (!destination)
        return 0;
    distances->was_asked = true;
    /* No expression matches an element that the scenario does not list. */
    if (!distances->entries->count || MAX(source, destination) > distances->catalog->listed_rses)
        return distances->usual;
    if (!distances->to[destination])
        distances->to[destination] = list_distances(distances, destination);
    return distances->to[destination][source];
}

void pf_distances_note_doubts(const pf_distances *distances, pf_misses *misses, pf_error *err)
{
    if (!distances->was_asked)
        pf_misses_add(misses, "rucio.default_distance", PF_OCCASION(PF_ON_SOURCE_CHOICE));
    const pf_sections *entries = distances->entries;
    size_t unused = 0, first = 0;
    for (size_t i = 0; i < entries->count; i++)
        if (!distances->is_used[i] && !unused++)
            first = i;
    if (unused)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s: had no effect, since no source was sought by distance for its destinations, "
                "or later "
                "entries replace it; that holds for %zu of the %zu distances",
                entries->items[first].where, unused, entries->count);
}
