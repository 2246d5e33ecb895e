/* Finds what a trace's sources and destinations are. A name is, in this order: a storage element
 * of the scenario; a host; a disk of one host; HOST_SUFFIX, as Rucio names a site's storage. */
#include "base/note.h"
#include "workload/replay/replay.h"

#include <string.h>

static const pf_host *only_host_with_disk(const pf_platform *platform, const char *name)
{
    const GArray *disks = pf_platform_source(platform)->disks;
    const pf_host *host = NULL;
    for (size_t i = 0; i < disks->len; i++) {
        const pf_platform_disk *disk = &g_array_index(disks, pf_platform_disk, i);
        if (strcmp(disk->name, name) != 0)
            continue;
        if (host)
            return NULL;
        host = pf_platform_find_host(platform, disk->host);
    }
    return host;
}

static const pf_host *host_in_prefix(const pf_platform *platform, const char *name)
{
    g_autofree char *prefix = g_strdup(name);
    const pf_host *host = NULL;
    for (char *cut; !host && (cut = strrchr(prefix, '_'));) {
        *cut = '\0';
        host = pf_platform_find_host(platform, prefix);
    }
    return host;
}

static pf_storage *add_endpoint(const pf_grid *grid, const pf_setting *name, bool is_learned,
                                pf_error *err)
{
    const char *disk = NULL;
    const pf_host *host = pf_platform_find_host(grid->platform, name->text);
    if (!host) {
        host = only_host_with_disk(grid->platform, name->text);
        disk = host ? name->text : NULL;
    }
    if (!host) {
        host = host_in_prefix(grid->platform, name->text);
        if (!host) {
            pf_platform_require_host(grid->platform, name, err);
            return NULL;
        }
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: \"%s\" is taken for a storage element on the host %s", name->where, name->text,
                host->name);
    }
    return pf_storages_add_plain(grid->storages, name, host, disk, is_learned, err);
}

/* Where each endpoint is first named, by its id. */
static GStrv find_mentions(const pf_trace *trace)
{
    GStrv places = g_new0(char *, pf_names_count(trace->endpoints) + 2);
    places[PF_NONE] = g_strdup("");
    for (size_t i = 0; i < 2 * trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i / 2];
        pf_id id = i % 2 ? row->destination : row->source;
        if (!places[id])
            places[id] = g_strdup_printf("%s:%u: %s", trace->path, row->line,
                                         i % 2 ? "destination" : "source");
    }
    for (guint i = 0; i < trace->replicas->len; i++) {
        const pf_trace_replica *replica = &g_array_index(trace->replicas, pf_trace_replica, i);
        if (!places[replica->location])
            places[replica->location] =
                g_strdup_printf("%s:%u: location", trace->replicas_path, replica->line);
    }
    return places;
}

static void check_routes(pf_manager *manager, const pf_trace *trace, pf_storage *const *storages,
                         pf_error *err)
{
    g_autoptr(GHashTable) reported = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++) {
        if (!row->source ||
            pf_manager_pair(manager, storages[row->source], storages[row->destination]) ||
            !g_hash_table_add(reported, g_strdup_printf("%u %u", row->source, row->destination)))
            continue;
        g_autofree char *where = g_strdup_printf("%s:%u", trace->path, row->line);
        pf_manager_require_pair(manager, storages[row->source], storages[row->destination], where,
                                err);
    }
}

pf_storage **pf_replay_endpoints(const pf_grid *grid, const pf_trace *trace,
                                 pf_predictor *predictor, const pf_learned_config *config,
                                 pf_error *err)
{
    g_autofree pf_storage **storages = g_new0(pf_storage *, pf_names_count(trace->endpoints) + 1);
    g_auto(GStrv) places = find_mentions(trace);
    size_t before = err->count;
    for (pf_id id = 1; id <= pf_names_count(trace->endpoints); id++) {
        const pf_setting name = {pf_names_text(trace->endpoints, id), places[id]};
        pf_storage *declared = pf_storages_find(grid->storages, name.text);
        storages[id] = declared ? declared : add_endpoint(grid, &name, predictor != NULL, err);
        if (storages[id] && !storages[id]->learned.predictor) {
            storages[id]->learned.predictor = predictor;
            storages[id]->learned.config = config;
        }
    }
    if (pf_error_since(err, before) == 0)
        check_routes(grid->manager, trace, storages, err);
    return pf_error_since(err, before) < 0 ? NULL : g_steal_pointer(&storages);
}
