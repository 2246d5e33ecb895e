/* Finds what a trace's sources and destinations are. A name is, in this order: a storage element
 * of the scenario; a host; a disk of one host; HOST_SUFFIX, as Rucio names a site's storage. */
#include "workload/replay.h"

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

static pf_storage *add_endpoint(const pf_grid *grid, const pf_setting *name, pf_error *err)
{
    const pf_host *host = pf_platform_find_host(grid->platform, name->text);
    if (host)
        return pf_storages_add_plain(grid->storages, name, host, NULL, err);
    host = only_host_with_disk(grid->platform, name->text);
    if (host)
        return pf_storages_add_plain(grid->storages, name, host, name->text, err);
    host = host_in_prefix(grid->platform, name->text);
    if (!host) {
        pf_platform_require_host(grid->platform, name, err);
        return NULL;
    }
    pf_note(err, "%s: \"%s\" is taken for a storage element on the host %s", name->where,
            name->text, host->name);
    return pf_storages_add_plain(grid->storages, name, host, NULL, err);
}

pf_storage **pf_replay_endpoints(const pf_grid *grid, const pf_trace *trace, pf_error *err)
{
    g_autofree pf_storage **storages = g_new0(pf_storage *, pf_names_count(trace->endpoints) + 1);
    size_t before = err->count;
    /* Ids were given in order of first appearance. */
    pf_id next = 1;
    for (size_t i = 0; i < 2 * trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i / 2];
        if ((i % 2 ? row->destination : row->source) != next)
            continue;
        g_autofree char *where =
            g_strdup_printf("%s:%u: %s", trace->path, row->line, i % 2 ? "destination" : "source");
        const pf_setting name = {pf_names_text(trace->endpoints, next), where};
        pf_storage *declared = pf_storages_find(grid->storages, name.text);
        storages[next++] = declared ? declared : add_endpoint(grid, &name, err);
    }
    return pf_error_since(err, before) < 0 ? NULL : g_steal_pointer(&storages);
}
