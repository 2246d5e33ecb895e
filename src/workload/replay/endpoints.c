/* Finds what a trace's sources and destinations are. A name is, in this order: a storage element
 * of the scenario; a host; a disk of one host; HOST_SUFFIX, as Rucio names a site's storage; a new
 * host, if the scenario's "unlisted" has a bandwidth. */
#include "base/note.h"
#include "workload/replay/replay.h"

#include <math.h>
#include <string.h>

/* Endpoints that share a note. */
typedef struct roll {
    char names[200];
    size_t count;
} roll;

typedef struct rolls {
    roll unlimited, unlisted, new_hosts;
} rolls;

static void enrol(roll *list, const char *name)
{
    enum { MOST_NAMED = 3 };
    size_t length = strlen(list->names);
    if (list->count <= MOST_NAMED)
        g_snprintf(list->names + length, sizeof list->names - length, "%s%.60s",
                   list->count ? ", " : "", list->count < MOST_NAMED ? name : "...");
    list->count++;
}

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
    /* One that was added for an earlier endpoint would make the order of the rows matter. */
    return host && !host->reaches_all ? host : NULL;
}

/* NULL if the scenario gives it no bandwidth. */
static const pf_host *add_host(const pf_grid *grid, const char *name)
{
    const pf_unlisted_config *given = pf_storages_unlisted(grid->storages);
    if (!given || isnan(given->bandwidth))
        return NULL;
    const pf_node_network network = {.bandwidth = given->bandwidth,
                                     .latency_s = given->latency_s,
                                     .loopback = given->bandwidth,
                                     .reaches_all = true};
    return pf_platform_add_node(grid->platform, name, NULL, &network);
}

static const pf_host *find_host(const pf_grid *grid, const pf_setting *name, const char **disk,
                                rolls *found, pf_error *err)
{
    const pf_host *host = pf_platform_find_host(grid->platform, name->text);
    if (host)
        return host;
    host = only_host_with_disk(grid->platform, name->text);
    *disk = host ? name->text : NULL;
    if (host)
        return host;
    host = host_in_prefix(grid->platform, name->text);
    if (host) {
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: \"%s\" is taken for a storage element on the host %s", name->where, name->text,
                host->name);
        return host;
    }
    host = add_host(grid, name->text);
    if (host)
        enrol(&found->new_hosts, name->text);
    else if (grid->catalog->listed_rses)
        pf_note(err, PF_NOTE_HINT, "%s",
                "the scenario's key unlisted.bandwidth adds a host for each endpoint that the "
                "platform lacks");
    return host ? host : pf_platform_require_host(grid->platform, name, err);
}

static pf_storage *add_endpoint(const pf_grid *grid, const pf_setting *name, bool is_learned,
                                rolls *found, pf_error *err)
{
    const char *disk = NULL;
    const pf_host *host = find_host(grid, name, &disk, found, err);
    if (!host)
        return NULL;
    if (pf_storages_unlisted(grid->storages)) {
        enrol(&found->unlisted, name->text);
        return pf_storages_add_unlisted(grid->storages, name, host, err);
    }
    if (grid->catalog->listed_rses && !is_learned && !host->disks->len)
        enrol(&found->unlimited, name->text);
    return pf_storages_add_plain(grid->storages, name, host, disk, is_learned, err);
}

static void note_rolls(const rolls *found, const char *path, pf_error *err)
{
    if (found->unlimited.count)
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "%s: %zu of its endpoints (%s) are not among the scenario's \"rses\", and so have "
                "no storage limits; list them, or give them settings under \"unlisted\"",
                path, found->unlimited.count, found->unlimited.names);
    if (found->unlisted.count)
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "%s: %zu of its endpoints (%s) are not among the scenario's \"rses\", and take the "
                "settings of \"unlisted\"",
                path, found->unlisted.count, found->unlisted.names);
    if (found->new_hosts.count)
        pf_note(
            err, PF_NOTE_ASSUMED_VALUE,
            "%s: %zu of its endpoints (%s) are not on the platform, and each is a new host with "
            "links of unlisted.bandwidth",
            path, found->new_hosts.count, found->new_hosts.names);
}

/* Where each endpoint is first named, by its id; NULL for one that is not. */
static GPtrArray *find_mentions(const pf_trace *trace)
{
    GPtrArray *list = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(list, (int)pf_names_count(trace->endpoints) + 1);
    void **places = list->pdata;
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
    return list;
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
    g_autoptr(GPtrArray) places = find_mentions(trace);
    rolls found = {0};
    size_t before = err->count;
    for (pf_id id = 1; id <= pf_names_count(trace->endpoints); id++) {
        const pf_setting name = {pf_names_text(trace->endpoints, id), places->pdata[id]};
        if (!name.where)
            continue;
        pf_storage *declared = pf_storages_find(grid->storages, name.text);
        storages[id] =
            declared ? declared : add_endpoint(grid, &name, predictor != NULL, &found, err);
        if (storages[id] && !storages[id]->learned.predictor) {
            storages[id]->learned.predictor = predictor;
            storages[id]->learned.config = config;
        }
    }
    note_rolls(&found, trace->path, err);
    if (pf_error_since(err, before) == 0)
        check_routes(grid->manager, trace, storages, err);
    return pf_error_since(err, before) < 0 ? NULL : g_steal_pointer(&storages);
}
