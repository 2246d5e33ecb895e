#include "engine/platform.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

struct pf_platform {
    const pf_platform_file *file;
    pf_router *router;
    GPtrArray *hosts;
    GPtrArray *links;
    GHashTable *hosts_by_name;
    GHashTable *links_by_name;
};

static void free_disk(void *disk)
{
    pf_resource_free(((pf_disk *)disk)->read);
    pf_resource_free(((pf_disk *)disk)->write);
    g_free(disk);
}

static void free_host(void *host)
{
    pf_resource_free(((pf_host *)host)->resource);
    g_ptr_array_unref(((pf_host *)host)->disks);
    g_free(host);
}

static void add_host(void *context, const char *name)
{
    pf_platform *platform = context;
    pf_host *host = g_new0(pf_host, 1);
    host->cores = GPOINTER_TO_UINT(g_hash_table_lookup(platform->file->cores, name));
    host->resource = pf_resource_new(name, PF_RESOURCE_HOST, INFINITY);
    host->name = host->resource->name;
    host->disks = g_ptr_array_new_with_free_func(free_disk);
    g_ptr_array_add(platform->hosts, host);
    g_hash_table_insert(platform->hosts_by_name, host->resource->name, host);
}

static pf_resource *link_for(pf_platform *platform, const pf_sg_link_facts *facts)
{
    pf_resource *link = g_hash_table_lookup(platform->links_by_name, facts->name);
    if (link)
        return link;
    link = pf_resource_new(facts->name, PF_RESOURCE_LINK, facts->bandwidth);
    link->latency_s = facts->latency_s;
    link->shared = facts->shared;
    g_ptr_array_add(platform->links, link);
    g_hash_table_insert(platform->links_by_name, link->name, link);
    return link;
}

static void add_link(void *platform, const pf_sg_link_facts *facts)
{
    /* SimGrid's built-in loopback is no link of the user's. It joins when a route uses it. */
    if (strcmp(facts->name, "__loopback__") != 0)
        link_for(platform, facts);
}

static void add_disks(pf_platform *platform)
{
    for (size_t i = 0; i < platform->file->disks->len; i++) {
        const pf_platform_disk *facts = &g_array_index(platform->file->disks, pf_platform_disk, i);
        pf_disk *disk = g_new(pf_disk, 1);
        *disk = (pf_disk){facts->name, pf_resource_new_port(facts->name, false, facts->read_rate),
                          pf_resource_new_port(facts->name, true, facts->write_rate),
                          facts->size_bytes};
        g_ptr_array_add(pf_platform_find_host(platform, facts->host)->disks, disk);
    }
}

static void set_mtus(pf_platform *platform)
{
    for (size_t i = 0; i < platform->file->mtus->len; i++) {
        const pf_platform_mtu *mtu = &g_array_index(platform->file->mtus, pf_platform_mtu, i);
        g_autoptr(GPtrArray) links = g_ptr_array_new();
        g_auto(pf_error) unused = {0};
        pf_platform_require_link(platform, &(pf_setting){mtu->link, ""}, links, &unused);
        for (guint j = 0; j < links->len; j++)
            ((pf_resource *)links->pdata[j])->mtu_bytes = mtu->bytes;
    }
}

/* Applies the changes that name this many links. */
static void change_links(pf_platform *platform, guint width, pf_error *err)
{
    for (guint i = 0; i < platform->file->changes->len; i++) {
        const pf_link_change *change = &g_array_index(platform->file->changes, pf_link_change, i);
        g_autoptr(GPtrArray) links = g_ptr_array_new();
        pf_platform_require_link(platform, &change->link, links, err);
        for (guint j = 0; links->len == width && j < width; j++) {
            pf_resource *link = links->pdata[j];
            link->has_set_bandwidth |= !isnan(change->bandwidth);
            link->has_set_latency |= !isnan(change->latency_s);
            link->capacity = isnan(change->bandwidth) ? link->capacity : change->bandwidth;
            link->latency_s = isnan(change->latency_s) ? link->latency_s : change->latency_s;
        }
    }
}

static int hosts_by_name(const void *a, const void *b)
{
    return strcmp((*(pf_host *const *)a)->name, (*(pf_host *const *)b)->name);
}

static int links_by_name(const void *a, const void *b)
{
    return strcmp((*(pf_resource *const *)a)->name, (*(pf_resource *const *)b)->name);
}

static int load_into_simgrid(pf_platform *platform, pf_routers *routers,
                             const char *const *settings, pf_error *err)
{
    const pf_platform_file *file = platform->file;
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < file->settings->len; i++) {
        const pf_platform_setting *setting = &g_array_index(file->settings, pf_platform_setting, i);
        bool is_flag = strcmp(setting->key, "network/crosstraffic") == 0;
        double value = is_flag ? setting->value != 0 : setting->value;
        g_ptr_array_add(all, g_strdup_printf("%s:%s", setting->key, pf_number_label(value).text));
    }
    for (; *settings; settings++)
        g_ptr_array_add(all, g_strdup(*settings));
    g_ptr_array_add(all, NULL);

    unsigned line = 0;
    g_autofree char *complaint = pf_router_load(&platform->router, routers, file->xml->str,
                                                (const char *const *)all->pdata, &line);
    if (!complaint || pf_router_fault(platform->router))
        return pf_platform_check_routing(platform, err);
    if (g_str_equal(complaint, "it takes one platform a process"))
        return pf_fail_as(err, PF_ERROR_MISUSE,
                          "%s: SimGrid takes one platform a process, and this one has it already; "
                          "choose a network model of the fast mode, or start another process",
                          file->name);
    line = CLAMP(line, 1, file->source_lines->len);
    return pf_fail(err, "%s:%u: SimGrid refuses this: %.400s; see its manual on platform files",
                   file->name, g_array_index(file->source_lines, unsigned, line - 1),
                   g_strstrip(g_strdelimit(complaint, "\n", ' ')));
}

int pf_platform_open(pf_platform **out, pf_routers *routers, const pf_platform_file *file,
                     const char *const *settings, pf_error *err)
{
    *out = NULL;
    pf_platform *platform = g_new(pf_platform, 1);
    *platform = (pf_platform){.file = file,
                              .hosts = g_ptr_array_new_with_free_func(free_host),
                              .links = g_ptr_array_new_with_free_func(pf_resource_free),
                              .hosts_by_name = g_hash_table_new(g_str_hash, g_str_equal),
                              .links_by_name = g_hash_table_new(g_str_hash, g_str_equal)};
    if (load_into_simgrid(platform, routers, settings, err) < 0) {
        pf_platform_free(platform);
        return -1;
    }
    pf_router_list(platform->router, add_host, add_link, platform);
    g_ptr_array_sort(platform->hosts, hosts_by_name);
    g_ptr_array_sort(platform->links, links_by_name);
    add_disks(platform);
    set_mtus(platform);
    size_t before = err->count;
    /* A change to one direction wins over one to both. */
    for (guint width = 2; width && err->count == before; width--)
        change_links(platform, width, err);
    if (err->count == before)
        *out = platform;
    else
        pf_platform_free(platform);
    return pf_error_since(err, before);
}

void pf_platform_free(pf_platform *platform)
{
    if (!platform)
        return;
    g_hash_table_unref(platform->hosts_by_name);
    g_hash_table_unref(platform->links_by_name);
    g_ptr_array_unref(platform->hosts);
    g_ptr_array_unref(platform->links);
    pf_router_release(platform->router);
    g_free(platform);
}

int pf_platform_check_routing(const pf_platform *platform, pf_error *err)
{
    const char *fault = pf_router_fault(platform->router);
    return fault ? pf_fail_as(err, PF_ERROR_SYSTEM, "%s", fault) : 0;
}

const pf_platform_file *pf_platform_source(const pf_platform *platform)
{
    return platform->file;
}

const GPtrArray *pf_platform_hosts(const pf_platform *platform)
{
    return platform->hosts;
}

const GPtrArray *pf_platform_links(const pf_platform *platform)
{
    return platform->links;
}

static pf_resource *add_node_link(pf_platform *platform, const char *node, const char *side,
                                  double bandwidth, double latency_s)
{
    /* With a character that no link of the platform can have, if the plain name is taken. */
    g_autofree char *plain = g_strconcat(node, side, NULL);
    g_autofree char *name = g_strconcat(
        g_hash_table_contains(platform->links_by_name, plain) ? "\x01" : "", plain, NULL);
    return link_for(platform, &(pf_sg_link_facts){name, bandwidth, latency_s, true});
}

const pf_host *pf_platform_add_node(pf_platform *platform, const char *name, const pf_host *gateway,
                                    const pf_node_network *network)
{
    if (pf_platform_find_host(platform, name))
        return NULL;
    add_host(platform, name);
    pf_host *node = platform->hosts->pdata[platform->hosts->len - 1];
    node->gateway = gateway;
    node->reaches_all = network->reaches_all;
    node->in = add_node_link(platform, name, "_in", network->bandwidth, network->latency_s);
    node->out = add_node_link(platform, name, "_out", network->bandwidth, network->latency_s);
    node->loopback = add_node_link(platform, name, "_loopback", network->loopback, 0);
    return node;
}

const pf_host *pf_platform_find_host(const pf_platform *platform, const char *name)
{
    return g_hash_table_lookup(platform->hosts_by_name, name);
}

const pf_host *pf_platform_require_host(const pf_platform *platform, const pf_setting *name,
                                        pf_error *err)
{
    const pf_host *host = pf_platform_find_host(platform, name->text);
    if (host)
        return host;
    pf_suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < platform->hosts->len && err->count < PF_ERROR_MAX_KEPT; i++)
        pf_suggestion_offer(&suggestion, ((pf_host *)platform->hosts->pdata[i])->name);
    pf_fail(err, "%s: %s has no host \"%s\"; %s", name->where, platform->file->name, name->text,
            pf_suggestion_advice(&suggestion));
    return NULL;
}

int pf_platform_require_link(const pf_platform *platform, const pf_setting *name, GPtrArray *links,
                             pf_error *err)
{
    g_autofree char *up_name = g_strconcat(name->text, "_UP", NULL);
    g_autofree char *down_name = g_strconcat(name->text, "_DOWN", NULL);
    pf_resource *whole = g_hash_table_lookup(platform->links_by_name, name->text);
    pf_resource *up = g_hash_table_lookup(platform->links_by_name, up_name);
    pf_resource *down = g_hash_table_lookup(platform->links_by_name, down_name);
    if (whole) {
        g_ptr_array_add(links, whole);
        return 0;
    }
    if (up && down) {
        g_ptr_array_add(links, up);
        g_ptr_array_add(links, down);
        return 0;
    }
    pf_suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < platform->links->len; i++)
        pf_suggestion_offer(&suggestion, ((pf_resource *)platform->links->pdata[i])->name);
    return pf_fail(err, "%s: %s has no link \"%s\"; %s", name->where, platform->file->name,
                   name->text, pf_suggestion_advice(&suggestion));
}

typedef struct route_walk {
    pf_platform *platform;
    GPtrArray *links;
    double latency_s;
} route_walk;

static void follow_link(void *context, const pf_sg_link_facts *facts)
{
    route_walk *walk = context;
    g_ptr_array_add(walk->links, link_for(walk->platform, facts));
    walk->latency_s += facts->latency_s;
}

static bool route_in_simgrid(pf_platform *platform, const pf_host *source,
                             const pf_host *destination, GPtrArray *links, double *extra_latency_s)
{
    route_walk walk = {platform, links, 0};
    double latency_s = 0;
    bool found = pf_router_route(platform->router, source->name, destination->name, &latency_s,
                                 follow_link, &walk);
    double extra_s = latency_s - walk.latency_s;
    *extra_latency_s = extra_s > 1e-12 ? extra_s : 0; /* less is the sums' rounding */
    return found;
}

/* The last link of all routes to the host, or the first of all from it; NULL if they differ. A few
 * other hosts stand for all. */
static pf_resource *access_link(pf_platform *platform, const pf_host *host, bool is_inbound)
{
    enum { HOSTS_ASKED = 8 };
    pf_resource *shared = NULL;
    int asked = 0;
    for (guint i = 0; i < platform->hosts->len && asked < HOSTS_ASKED; i++) {
        const pf_host *other = platform->hosts->pdata[i];
        g_autoptr(GPtrArray) route = g_ptr_array_new();
        if (other == host || other->out)
            continue;
        asked++;
        if (!route_in_simgrid(platform, is_inbound ? other : host, is_inbound ? host : other, route,
                              &(double){0}) ||
            !route->len)
            continue;
        pf_resource *link = route->pdata[is_inbound ? route->len - 1 : 0];
        if (shared && link != shared)
            return NULL;
        shared = link;
    }
    return shared;
}

static void route_through_hub(pf_platform *platform, const pf_host *source,
                              const pf_host *destination, GPtrArray *links)
{
    pf_resource *out = source->out ? source->out : access_link(platform, source, false);
    pf_resource *in = destination->in ? destination->in : access_link(platform, destination, true);
    if (out)
        g_ptr_array_add(links, out);
    if (in)
        g_ptr_array_add(links, in);
}

bool pf_platform_route(pf_platform *platform, const pf_host *source, const pf_host *destination,
                       GPtrArray *links, double *extra_latency_s)
{
    if (!source->out && !destination->in)
        return route_in_simgrid(platform, source, destination, links, extra_latency_s);
    *extra_latency_s = 0;
    if (source == destination) {
        g_ptr_array_add(links, source->loopback);
        return true;
    }
    if (source->reaches_all || destination->reaches_all) {
        route_through_hub(platform, source, destination, links);
        return true;
    }
    const pf_host *from = source->out ? source->gateway : source;
    const pf_host *to = destination->in ? destination->gateway : destination;
    if (source->out)
        g_ptr_array_add(links, source->out);
    bool found =
        from == to || (from && to && route_in_simgrid(platform, from, to, links, extra_latency_s));
    if (destination->in)
        g_ptr_array_add(links, destination->in);
    return found;
}
