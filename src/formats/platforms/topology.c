/* Checks what the elements of a platform say about each other: names, references and routes. */
#include "formats/platforms/tree.h"

#include "base/containers/names.h"
#include "base/text.h"

#include <string.h>

enum { MOST_NODES = 500000 };
/* SimGrid keeps a table of all pairs of such a zone, and Floyd fills it in cubic time. */
enum { MOST_IN_FULL_ZONE = 30000, MOST_IN_FLOYD_ZONE = 10000 };

typedef struct topology {
    const pf_platform_tree *tree;
    GHashTable *nodes;  /* name to the element that declares it */
    GHashTable *links;  /* likewise */
    GHashTable *routes; /* "src\ndst" likewise */
    GPtrArray
        *generators; /* ids of the clusters, cabinets and peers, which name links themselves */
} topology;

static void declare(const topology *known, GHashTable *names, const char *name, xmlNode *node)
{
    const xmlNode *earlier = g_hash_table_lookup(names, name);
    if (earlier)
        pf_xml_fail(known->tree, node, "the name \"%s\" is taken on line %u; rename one of them",
                    name, pf_xml_line(earlier));
    else if (*name)
        g_hash_table_insert(names, g_strdup(name), node);
}

static bool is_split(const xmlNode *link)
{
    return pf_xml_lists("SPLITDUPLEX FULLDUPLEX", pf_xml_get(link, "sharing_policy"));
}

static void declare_link(const topology *known, xmlNode *link)
{
    declare(known, known->links, pf_xml_get(link, "id"), link);
    if (is_split(link)) {
        g_autofree char *up = g_strconcat(pf_xml_get(link, "id"), "_UP", NULL);
        g_autofree char *down = g_strconcat(pf_xml_get(link, "id"), "_DOWN", NULL);
        declare(known, known->links, up, link);
        declare(known, known->links, down, link);
    }
}

static void declare_cluster(const topology *known, xmlNode *cluster)
{
    const char *prefix = pf_xml_get(cluster, "prefix");
    const char *suffix = pf_xml_get(cluster, "suffix");
    g_autoptr(GPtrArray) hosts = pf_platform_host_names(cluster);
    for (guint i = 0; i < hosts->len; i++)
        declare(known, known->nodes, hosts->pdata[i], cluster);
    if (pf_xml_is(cluster, "cluster")) {
        g_autofree char *router =
            g_strconcat(prefix, pf_xml_get(cluster, "id"), "_router", suffix, NULL);
        const char *named = pf_xml_get(cluster, "router_id");
        declare(known, known->nodes, *named ? named : router, cluster);
    }
}

static void declare_all(const topology *known)
{
    for (xmlNode *node = known->tree->root; node && !pf_platform_is_hopeless(known->tree);
         node = pf_xml_next(node)) {
        if (pf_xml_is(node, "host router zone AS cluster peer"))
            declare(known, known->nodes, pf_xml_get(node, "id"), node);
        if (pf_xml_is(node, "link backbone"))
            declare_link(known, node);
        if (pf_xml_is(node, "cluster cabinet"))
            declare_cluster(known, node);
        if (pf_xml_is(node, "cluster cabinet peer"))
            g_ptr_array_add(known->generators,
                            (char *)pf_xml_get(node, pf_xml_is(node, "cabinet") ? "prefix" : "id"));
        if (g_hash_table_size(known->nodes) > MOST_NODES) {
            pf_xml_fail(known->tree, node, "the platform passes the limit of %d hosts; shrink it",
                        MOST_NODES);
            return;
        }
    }
}

static void refuse_name(const topology *known, const xmlNode *node, const char *what,
                        const char *name, GHashTable *names)
{
    pf_suggestion suggestion = {.wanted = name};
    if (known->tree->err->count < PF_ERROR_MAX_KEPT) {
        g_autoptr(GList) sorted = g_list_sort(g_hash_table_get_keys(names), (GCompareFunc)strcmp);
        for (const GList *item = sorted; item; item = item->next)
            pf_suggestion_offer(&suggestion, item->data);
    }
    pf_xml_fail(known->tree, node, "there is no %s \"%s\"; %s", what, name,
                pf_suggestion_advice(&suggestion));
}

static bool may_be_generated(const topology *known, const char *link)
{
    for (size_t i = 0; i < known->generators->len; i++)
        if (strstr(link, known->generators->pdata[i]))
            return true;
    return false;
}

static void check_link_use(const topology *known, const xmlNode *use)
{
    const char *id = pf_xml_get(use, "id");
    const xmlNode *link = g_hash_table_lookup(known->links, id);
    if (!link) {
        if (*id && !may_be_generated(known, id))
            refuse_name(known, use, "link", id, known->links);
        return;
    }
    bool needs_direction = is_split(link) && strcmp(id, pf_xml_get(link, "id")) == 0;
    bool has_direction = pf_xml_lists("UP DOWN", pf_xml_get(use, "direction"));
    if (needs_direction && !has_direction)
        pf_xml_fail(known->tree, use,
                    "this link is split-duplex; add direction=\"UP\" or \"DOWN\"");
    else if (has_direction && !needs_direction)
        pf_xml_fail(known->tree, use,
                    "this link has no directions; remove \"direction\", or give the link "
                    "sharing_policy=\"SPLITDUPLEX\"");
}

static bool is_symmetrical(const xmlNode *route)
{
    return pf_xml_is(route, "route zoneRoute ASroute") &&
           strcmp(pf_xml_get(route, "symmetrical"), "NO") != 0;
}

static bool claim_route(const topology *known, xmlNode *route, const char *from, const char *to)
{
    bool is_bypass = g_str_has_prefix((const char *)route->name, "bypass");
    char *key = g_strdup_printf("%d\n%s\n%s", is_bypass, from, to);
    const xmlNode *earlier = g_hash_table_lookup(known->routes, key);
    if (earlier)
        pf_xml_fail(known->tree, route,
                    "the route from \"%s\" to \"%s\" is already given on line %u; remove one, or "
                    "mark both symmetrical=\"NO\" if they run opposite ways",
                    from, to, pf_xml_line(earlier));
    g_hash_table_insert(known->routes, key, route);
    return !earlier;
}

static void check_route(const topology *known, xmlNode *route)
{
    static const char *const ends[] = {"src", "dst", "gw_src", "gw_dst"};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        const char *name = pf_xml_get(route, ends[i]);
        if (*name && !g_hash_table_contains(known->nodes, name))
            refuse_name(known, route, "host, router or zone", name, known->nodes);
    }
    const char *from = pf_xml_get(route, "src");
    const char *to = pf_xml_get(route, "dst");
    if (claim_route(known, route, from, to) && is_symmetrical(route) && strcmp(from, to) != 0)
        claim_route(known, route, to, from);
    if (!xmlFirstElementChild(route))
        pf_xml_fail(known->tree, route,
                    "the route from \"%s\" to \"%s\" has no link; add a <link_ctn>", from, to);
    PF_EACH_ELEMENT (use, route)
        check_link_use(known, use);
}

/* Whether every vertex can be reached from the first, along the routes or against them. */
static bool spans(xmlNode *zone, const pf_names *vertices, bool backwards)
{
    g_autofree bool *reached = g_new0(bool, pf_names_count(vertices) + 2);
    reached[1] = true;
    uint32_t count = 1;
    for (uint32_t earlier = 0; count != earlier;) {
        earlier = count;
        PF_EACH_ELEMENT (route, zone) {
            if (!pf_xml_is(route, "route"))
                continue;
            pf_id from = pf_names_find(vertices, pf_xml_get(route, backwards ? "dst" : "src"));
            pf_id to = pf_names_find(vertices, pf_xml_get(route, backwards ? "src" : "dst"));
            if (from && to && reached[from] != reached[to] &&
                (reached[from] || is_symmetrical(route))) {
                reached[from] = reached[to] = true;
                count++;
            }
        }
    }
    return count == pf_names_count(vertices);
}

/* SimGrid's Dijkstra crashes, loops or invents a route unless its zone is flat and every vertex
 * reaches every other. Floyd finds equally short routes and reports a missing one. */
static void avoid_unsafe_dijkstra(xmlNode *zone)
{
    pf_names *vertices = pf_names_new();
    PF_EACH_ELEMENT (child, zone)
        if (pf_xml_is(child, "host router zone AS cluster peer"))
            pf_names_add(vertices, pf_xml_get(child, "id"));
    if (pf_names_count(vertices) < 2 || !spans(zone, vertices, false) ||
        !spans(zone, vertices, true))
        pf_xml_set(zone, "routing", "Floyd");
    pf_names_free(vertices);
}

static void check_zone(const topology *known, xmlNode *zone)
{
    const xmlNode *inner = NULL;
    const xmlNode *member = NULL;
    bool has_routes = false;
    PF_EACH_ELEMENT (child, zone) {
        inner = pf_xml_is(child, "zone AS cluster") ? child : inner;
        member = pf_xml_is(child, "host router") ? child : member;
        has_routes = has_routes || *pf_xml_get(child, "src");
    }
    const char *routing = pf_xml_get(zone, "routing");
    if (inner && member)
        pf_xml_fail(known->tree, member,
                    "a zone holds either zones or hosts, and \"%s\" holds both; move this into a "
                    "zone of its own",
                    pf_xml_get(zone, "id"));
    else if (strcmp(routing, "None") == 0 && has_routes)
        pf_xml_fail(known->tree, zone,
                    "routing \"None\" takes no routes; use \"Full\" or \"Floyd\"");
    else if (strcmp(routing, "None") == 0)
        pf_xml_set(zone, "routing", "Full"); /* the same, but asking for a route does not abort */
    else if (g_str_has_prefix(routing, "Dijkstra"))
        avoid_unsafe_dijkstra(zone);
}

static void check_zone_size(const topology *known, xmlNode *zone)
{
    const char *routing = pf_xml_get(zone, "routing");
    int most = strcmp(routing, "Floyd") == 0 ? MOST_IN_FLOYD_ZONE : MOST_IN_FULL_ZONE;
    int members = 0;
    PF_EACH_ELEMENT (child, zone)
        members += pf_xml_is(child, "host router zone AS cluster peer");
    if (members > most && pf_xml_lists("Full Floyd", routing))
        pf_xml_fail(known->tree, zone,
                    "it has over %d members, which is the limit of routing \"%s\"; divide it into "
                    "zones or clusters",
                    most, routing);
}

static void check_outermost(const topology *known)
{
    const xmlNode *outermost = NULL;
    PF_EACH_ELEMENT (child, known->tree->root) {
        if (!pf_xml_is(child, "zone AS cluster"))
            continue;
        if (outermost)
            pf_xml_fail(known->tree, child,
                        "a platform has one outermost zone; put both in a new one");
        outermost = child;
    }
    if (!outermost)
        pf_xml_fail(known->tree, known->tree->root,
                    "there is no <zone>; add one that holds the hosts");
}

void pf_platform_check_topology(const pf_platform_tree *tree)
{
    g_autoptr(GHashTable) nodes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) links = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) routes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) generators = g_ptr_array_new();
    const topology known = {tree, nodes, links, routes, generators};
    declare_all(&known);
    check_outermost(&known);
    for (xmlNode *node = tree->root; node && !pf_platform_is_hopeless(tree);
         node = pf_xml_next(node)) {
        if (pf_xml_is(node, "zone AS")) {
            check_zone(&known, node);
            check_zone_size(&known, node);
        } else if (*pf_xml_get(node, "src")) {
            check_route(&known, node);
        }
    }
}
