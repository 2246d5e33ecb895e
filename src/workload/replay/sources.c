#include "workload/replay/sources.h"

#include <math.h>

typedef struct place {
    pf_id endpoint;
    bool has_arrived;
} place;

struct pf_replay_sources {
    pf_manager *manager;
    pf_storage *const *endpoints;
    GHashTable *places; /* a GArray for each file that some row must find */
};

static void add_place(pf_replay_sources *sources, const char *file, pf_id endpoint,
                      bool has_arrived, bool is_arrival)
{
    GArray *places = g_hash_table_lookup(sources->places, file);
    for (guint i = 0; places && i < places->len; i++) {
        place *known = &g_array_index(places, place, i);
        if (known->endpoint == endpoint) {
            known->has_arrived = known->has_arrived || is_arrival;
            return;
        }
    }
    const place added = {endpoint, has_arrived};
    if (places)
        g_array_append_val(places, added);
}

pf_id pf_replay_source_for(const pf_replay_sources *sources, const pf_trace_row *row)
{
    if (row->source)
        return row->source;
    const GArray *places = g_hash_table_lookup(sources->places, row->file);
    pf_storage *destination = sources->endpoints[row->destination];
    place best = {0};
    double least_s = INFINITY;
    for (guint i = 0; i < places->len; i++) {
        const place *own = &g_array_index(places, place, i);
        pf_storage *source = sources->endpoints[own->endpoint];
        /* A download may read its own site's copy, but a transfer needs another. */
        const pf_pair *pair = source == destination && row->type != PF_TRACE_DOWNLOAD
                                  ? NULL
                                  : pf_manager_pair(sources->manager, source, destination);
        if (!pair)
            continue;
        double latency_s = source->host == destination->host ? -1 : pf_pair_latency(pair);
        /* A copy still on its way is the last resort: the simulation may lag behind the log. */
        if (own->has_arrived > best.has_arrived ||
            (own->has_arrived == best.has_arrived && latency_s < least_s)) {
            best = *own;
            least_s = latency_s;
        }
    }
    return best.endpoint;
}

void pf_replay_sources_note_arrival(pf_replay_sources *sources, const pf_trace_row *row)
{
    if (row->type != PF_TRACE_DOWNLOAD)
        add_place(sources, row->file, row->destination, true, true);
}

pf_replay_sources *pf_replay_sources_new(const pf_workload *workload, pf_storage *const *endpoints,
                                         const uint32_t *order, pf_error *err)
{
    const pf_trace *trace = workload->trace;
    pf_replay_sources *sources = g_new(pf_replay_sources, 1);
    *sources = (pf_replay_sources){
        workload->grid->manager, endpoints,
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_array_unref)};
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++)
        if (!row->source)
            g_hash_table_insert(sources->places, (void *)row->file,
                                g_array_new(FALSE, FALSE, sizeof(place)));
    for (guint i = 0; i < trace->replicas->len; i++) {
        const pf_trace_replica *replica = &g_array_index(trace->replicas, pf_trace_replica, i);
        add_place(sources, replica->file, replica->location, true, true);
    }
    for (size_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[order[i]];
        if (row->source && row->type != PF_TRACE_UPLOAD)
            add_place(sources, row->file, row->source, true, false);
        if (row->type != PF_TRACE_DOWNLOAD)
            add_place(sources, row->file, row->destination, false, false);
    }
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++)
        if (!pf_replay_source_for(sources, row))
            pf_fail(err,
                    "%s:%u: source: it is empty, and \"%.80s\" has no replica with a route to %s; "
                    "name a source, or list the file's replicas with --replicas",
                    trace->path, row->line, row->file,
                    pf_names_text(trace->endpoints, row->destination));
    return sources;
}

void pf_replay_sources_free(pf_replay_sources *sources)
{
    if (!sources)
        return;
    g_hash_table_unref(sources->places);
    g_free(sources);
}
